find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_package(ZLIB REQUIRED)
set(PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that sees the system's packages")

# The robots' nodes without a middleware.
add_library(lento_lab STATIC)
lento_sources(lento_lab runtime/ros2/air.cpp)
target_compile_definitions(lento_lab PUBLIC LENTO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(lento_lab PUBLIC lento_ros2 fmt::fmt)

# The doctest suites, one for each folder of the runtime.
if(doctest_FOUND)
  set(suites paper network scenario log engine actors analysis ros2)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
  list(FILTER sources EXCLUDE REGEX ^agents/)
  add_executable(lento-tests support/main.cpp)
  lento_sources(lento-tests ${sources})
  # Two units rather than one a folder: most of the time goes to the headers.
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP runtime)
  list(FILTER sources EXCLUDE REGEX "^runtime/(actors|engine|log|ros2|scenario)")
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP mathematics)
  target_compile_options(lento-tests PRIVATE -O0)
  target_compile_definitions(lento-tests PRIVATE LENTO_PROGRAM="$<TARGET_FILE:lento>")
  target_link_libraries(lento-tests PRIVATE lento_lab doctest::doctest spdlog::spdlog ZLIB::ZLIB)
  add_dependencies(lento-tests lento)
  foreach(suite IN LISTS suites)
    add_test(NAME ${suite} COMMAND lento-tests --test-suite=${suite})
    set_tests_properties(${suite} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 " TIMEOUT 600)
  endforeach()
endif()

add_executable(lento-simulation)
lento_sources(lento-simulation runtime/engine/simulation/main.cpp runtime/engine/simulation/swarm.cpp
  runtime/engine/simulation/floor.cpp runtime/engine/simulation/world.cpp)
target_link_libraries(lento-simulation PRIVATE lento::runtime fmt::fmt)
add_executable(lento-bases)
lento_sources(lento-bases runtime/ros2/bases/main.cpp)
target_link_libraries(lento-bases PRIVATE lento_lab)

add_executable(lento-fleet-simulation)
lento_sources(lento-fleet-simulation runtime/ros2/simulation/main.cpp runtime/ros2/simulation/judge.cpp
  runtime/ros2/simulation/mishaps.cpp)
target_link_libraries(lento-fleet-simulation PRIVATE lento_lab)
if(LENTO_SANITIZERS)
  add_test(NAME fleet-simulation COMMAND lento-fleet-simulation 20)
  add_test(NAME simulation COMMAND lento-simulation 100)
  add_test(NAME swarm-simulation COMMAND lento-simulation --swarm 10)
  add_test(NAME floor-simulation COMMAND lento-simulation --floor 1)
else()
  add_test(NAME bases COMMAND lento-bases 1)
  add_test(NAME fleet-simulation COMMAND lento-fleet-simulation 2000)
  add_test(NAME simulation COMMAND lento-simulation 5000)
  add_test(NAME swarm-simulation COMMAND lento-simulation --swarm 1000)
  add_test(NAME floor-simulation COMMAND lento-simulation --floor 100)
endif()

# Whole programs, as people run them.
function(add_script_test name script)
  if(NOT EXISTS ${PYTHON})
    lento_leave_out("The test ${name}" "it needs ${PYTHON}")
    return()
  endif()
  # ROS 2's modules are on the caller's PYTHONPATH, and before 3.22 CMake can only replace a variable.
  add_test(NAME ${name} COMMAND sh -c [[PYTHONPATH="$0${PYTHONPATH:+:$PYTHONPATH}" exec "$@"]]
    ${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_SOURCE_DIR}/scenarios/fleet
    ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT LENTO_BUILD=${PROJECT_BINARY_DIR})
  if(NOT DEFINED ENV{LENTO_ALL_TESTS} OR name STREQUAL rclcpp)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  endif()
endfunction()

add_script_test(command scenarios/command_test.py)
add_script_test(mishaps scenarios/mishaps_test.py)
add_script_test(released-runs release/release_test.py RunFolders)
add_script_test(cluster runtime/actors/cluster_test.py)
add_script_test(other-tools runtime/analysis/other_tools_test.py)
if(TARGET lento-fleet-robots)
  add_script_test(fleet runtime/ros2/fleet_test.py)
  add_script_test(fleet-demo ../scenarios/fleet/demo.py --programs ${PROJECT_BINARY_DIR}/bin --out ${CMAKE_CURRENT_BINARY_DIR}/demo)
  if(NOT LENTO_SANITIZERS)
    add_script_test(far-room-demo ../scenarios/fleet/demo.py --far-room --programs ${PROJECT_BINARY_DIR}/bin
      --out ${CMAKE_CURRENT_BINARY_DIR}/far-room)
  endif()
endif()

# On the package as a wheel lays it out, from the objects that are compiled anyway.
if(LENTO_PYTHON)
  set(site ${PROJECT_BINARY_DIR}/site)
  add_test(NAME python-install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --component python --prefix ${site})
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/runtime/python)
  set_tests_properties(python-install PROPERTIES FIXTURES_SETUP python)
  set_tests_properties(python PROPERTIES
    FIXTURES_REQUIRED python TIMEOUT 600 ENVIRONMENT PYTHONPATH=${site}:${CMAKE_CURRENT_SOURCE_DIR}/support)
endif()

if(NOT LENTO_SANITIZERS)
  add_script_test(rclcpp runtime/ros2/rclcpp_test.py)
endif()

# These build without the sanitizers anyway, or only measure.
if(NOT LENTO_SANITIZERS)
  add_script_test(arm agents/arm_test.py)
  add_script_test(embedding embedding/embedding_test.py)

  foreach(example fewest_hops saturating_law)
    add_executable(${example})
    lento_product_sources(${example} ../scenarios/examples/${example}.cpp)
    target_compile_options(${example} PRIVATE -O0 -Wno-missing-field-initializers)
    target_link_libraries(${example} PRIVATE lento::runtime)
  endforeach()
  add_script_test(own-rules scenarios/own_rules_test.py)

  add_executable(lento-released-api)
  lento_sources(lento-released-api release/main.cpp release/agents_api.cpp release/network_api.cpp release/runtime_api.cpp)
  target_compile_options(lento-released-api PRIVATE -O0)
  target_link_libraries(lento-released-api PRIVATE lento::runtime)
  add_script_test(released-headers release/release_test.py Headers)

  find_package(CAF REQUIRED)
  add_executable(lento-measure)
  lento_sources(lento-measure benchmarks/measure.cpp benchmarks/bare_actors.cpp benchmarks/on_a_map.cpp)
  target_link_libraries(lento-measure PRIVATE lento::runtime CAF::core)
endif()

if(LENTO_SANITIZERS MATCHES fuzzer)
  foreach(reader table literal mtx gml graphml json packed scenario path logs recording steps image wire)
    add_executable(lento-fuzz-${reader})
    lento_sources(lento-fuzz-${reader} fuzz/targets.cpp)
    target_compile_definitions(lento-fuzz-${reader} PRIVATE LENTO_FUZZ_TARGET=${reader})
    target_link_libraries(lento-fuzz-${reader} PRIVATE lento::runtime -fsanitize=fuzzer)
  endforeach()
endif()
