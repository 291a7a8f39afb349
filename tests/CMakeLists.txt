find_package(CAF REQUIRED)
add_executable(lento-measure)
lento_sources(lento-measure benchmarks/bare_actors.cpp benchmarks/measure.cpp)
target_link_libraries(lento-measure PRIVATE lento::runtime CAF::core)
