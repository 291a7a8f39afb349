# The tests that need only lento::agents, so that they can be built for another processor too.
if(doctest_FOUND)
  add_executable(lento-agent-tests ../support/main.cpp)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
  lento_sources(lento-agent-tests ${sources})
  target_compile_options(lento-agent-tests PRIVATE -O0)
  target_link_libraries(lento-agent-tests PRIVATE lento::agents doctest::doctest)
  add_test(NAME agents COMMAND lento-agent-tests)
endif()

# The first replaces malloc, and the second serves a test that builds without the sanitizers anyway.
if(NOT LENTO_SANITIZERS)
  add_executable(lento-allocation-count allocation_count.cpp)
  target_link_libraries(lento-allocation-count PRIVATE lento::agents)
  add_test(NAME allocations COMMAND lento-allocation-count)

  add_executable(lento-piped-robot piped_robot.cpp)
  target_link_libraries(lento-piped-robot PRIVATE lento::agents)
endif()
