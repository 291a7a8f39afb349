# Debian's CAF ships no CMake package. Gives CAF::core, CAF::io and CAF::openssl.
find_path(CAF_INCLUDE_DIR caf/all.hpp)
foreach(module core io openssl)
  find_library(CAF_${module}_LIBRARY caf_${module})
endforeach()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CAF
  REQUIRED_VARS CAF_INCLUDE_DIR CAF_core_LIBRARY CAF_io_LIBRARY CAF_openssl_LIBRARY
  REASON_FAILURE_MESSAGE "Install libcaf-dev, or build only lento::agents with -DLENTO_RUNTIME=OFF")

foreach(module core io openssl)
  if(CAF_FOUND AND NOT TARGET CAF::${module})
    add_library(CAF::${module} UNKNOWN IMPORTED)
    set_target_properties(CAF::${module} PROPERTIES
      IMPORTED_LOCATION ${CAF_${module}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${CAF_INCLUDE_DIR})
  endif()
endforeach()
