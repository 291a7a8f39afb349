# Debian's CAF ships no CMake package. Gives CAF::core and CAF::io.
find_path(CAF_INCLUDE_DIR caf/all.hpp)
foreach(module core io)
  find_library(CAF_${module}_LIBRARY caf_${module})
endforeach()

if(CAF_INCLUDE_DIR)
  file(STRINGS ${CAF_INCLUDE_DIR}/caf/config.hpp caf_version REGEX "^#define CAF_VERSION [0-9]+")
  string(REGEX REPLACE "^[^0-9]*([0-9][0-9])0?([0-9]+)$" "0.\\1.\\2" CAF_VERSION "${caf_version}")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CAF
  VERSION_VAR CAF_VERSION HANDLE_VERSION_RANGE
  REQUIRED_VARS CAF_INCLUDE_DIR CAF_core_LIBRARY CAF_io_LIBRARY
  REASON_FAILURE_MESSAGE "Install libcaf-dev 0.17, or build only lento::agents with -DLENTO_RUNTIME=OFF")

foreach(module core io)
  if(CAF_FOUND AND NOT TARGET CAF::${module})
    add_library(CAF::${module} UNKNOWN IMPORTED)
    set_target_properties(CAF::${module} PROPERTIES
      IMPORTED_LOCATION ${CAF_${module}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${CAF_INCLUDE_DIR})
  endif()
endforeach()
