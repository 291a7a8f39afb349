file(RELATIVE_PATH lib_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(CMAKE_INSTALL_RPATH "$ORIGIN/${lib_from_bin}")

if(LENTO_SANITIZERS)
  add_compile_options(-fsanitize=${LENTO_SANITIZERS} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${LENTO_SANITIZERS})
endif()

# find_package would refuse any later major version, and the systems that Lento builds on span several.
macro(lento_require package least)
  find_package(${package} REQUIRED)
  if(${package}_VERSION AND ${package}_VERSION VERSION_LESS ${least})
    message(FATAL_ERROR "Lento needs ${package} ${least} or later, and found ${${package}_VERSION}")
  endif()
endmacro()

function(lento_leave_out part reason)
  message(NOTICE "${part} is left out: ${reason}")
endfunction()

# Gives a target its sources, with one compilation unit for each folder. actors/ and analysis/ are one each,
# since their parts spend most of the time on the same headers.
function(lento_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})  # For headers that are not installed.
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON UNITY_BUILD ${LENTO_UNITY} UNITY_BUILD_MODE GROUP)
  # Fused multiply-adds would make a run's bytes depend on the processor.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-semantic-interposition)
  foreach(source IN LISTS ARGN)
    get_filename_component(folder ${source} DIRECTORY)
    string(REGEX REPLACE "^(actors|analysis)/.*" "\\1" folder "${folder}")
    if(target STREQUAL lento_ros2)
      set(folder "")  # Its folders are small.
    endif()
    string(MAKE_C_IDENTIFIER "${target}_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# The same for the product, which also gets the type check.
function(lento_product_sources target)
  lento_sources(${target} ${ARGN})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion $<$<BOOL:${LENTO_STRICT}>:-Werror>)
  target_compile_definitions(${target} PRIVATE LENTO_VERSION="${PROJECT_VERSION}")
endfunction()

# A program only parses arguments and prints, and optimizing CLI11 would double its time to compile.
function(lento_program_sources target)
  lento_product_sources(${target} ${ARGN})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
endfunction()

# The .cpp files in some folders below the current one, as relative paths.
function(lento_find_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  set(${result} ${found} PARENT_SCOPE)
endfunction()
