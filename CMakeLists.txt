cmake_minimum_required(VERSION 3.21)
project(lento VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "An actor runtime for leader-follower networks that rewire themselves")

option(LENTO_RUNTIME "Build lento::runtime and the programs. Off leaves lento::agents, which needs only Eigen" ON)
option(LENTO_TESTS "Build the tests and benchmarks" OFF)
option(LENTO_STRICT "Make warnings in the source errors" OFF)
option(LENTO_UNITY "Compile each folder as one unit: several times faster from scratch" ON)
set(LENTO_SANITIZERS "" CACHE STRING "What to pass to -fsanitize=, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")  # No slower here, and quicker to compile.
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/.cmake)
include(GNUInstallDirs)
include(LentoTargets)

add_subdirectory(agents)
if(LENTO_RUNTIME)
  add_subdirectory(runtime)
  add_subdirectory(scenarios)
endif()
if(LENTO_TESTS AND LENTO_RUNTIME)
  enable_testing()
  add_subdirectory(tests)
endif()
