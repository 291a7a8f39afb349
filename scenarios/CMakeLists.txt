find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_library(lento_terminal STATIC)
lento_product_sources(lento_terminal terminal/launch.cpp terminal/terminal.cpp)
target_link_libraries(lento_terminal PUBLIC lento::runtime CLI11::CLI11 fmt::fmt)

add_executable(lento)
lento_find_sources(sources command)
lento_product_sources(lento ${sources})
target_link_libraries(lento PRIVATE lento_terminal)
install(TARGETS lento)

add_library(lento_experiment STATIC)
lento_product_sources(lento_experiment paper/experiment.cpp)
target_link_libraries(lento_experiment PUBLIC lento_terminal)

foreach(experiment path3 g7_continuous g7_discrete leader_switching spanning_trees)
  string(REPLACE _ - program lento-${experiment})
  add_executable(${program})
  lento_product_sources(${program} paper/${experiment}.cpp)
  target_link_libraries(${program} PRIVATE lento_experiment)
  install(TARGETS ${program})
endforeach()

install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/lento)
