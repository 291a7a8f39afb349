find_package(Eigen3 3.4 REQUIRED NO_MODULE)

add_library(lento_agents STATIC)
add_library(lento::agents ALIAS lento_agents)
lento_find_sources(sources .)
lento_product_sources(lento_agents ${sources})
target_include_directories(lento_agents PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lento_agents PUBLIC Eigen3::Eigen)
set_target_properties(lento_agents PROPERTIES EXPORT_NAME agents)
