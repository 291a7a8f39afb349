find_package(CAF REQUIRED)
find_package(cereal REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(pugixml REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

# Shared, so that a program that links it needs none of these libraries' development files.
add_library(lento_runtime SHARED)
add_library(lento::runtime ALIAS lento_runtime)
lento_find_sources(sources base network log scenario engine actors analysis)
list(FILTER sources EXCLUDE REGEX ^actors/yardstick/)
lento_product_sources(lento_runtime ${sources})
target_link_libraries(lento_runtime
  PUBLIC lento::agents
  PRIVATE CAF::openssl CAF::io CAF::core cereal::cereal fmt::fmt nlohmann_json::nlohmann_json OpenSSL::SSL
          pugixml::pugixml spdlog::spdlog Threads::Threads yaml-cpp ZLIB::ZLIB ${MATIO_LIBRARY} ${METIS_LIBRARY})
foreach(asset page.css player.js)
  set(asset_path ${CMAKE_CURRENT_SOURCE_DIR}/analysis/report/${asset})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset_path})
  file(READ ${asset_path} asset_text)
  file(CONFIGURE OUTPUT assets/${asset}.inc CONTENT "R\"asset(@asset_text@)asset\"" @ONLY)
endforeach()
target_include_directories(lento_runtime
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets)
target_link_options(lento_runtime PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(lento_runtime PROPERTIES
  EXPORT_NAME runtime VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# What the benchmarks hold the agents against. It is no part of the library.
if(LENTO_TESTS AND NOT LENTO_SANITIZERS)
  add_library(lento_yardstick STATIC)
  lento_product_sources(lento_yardstick actors/yardstick/bare_actors.cpp)
  target_link_libraries(lento_yardstick PUBLIC lento::runtime PRIVATE CAF::core)
endif()

if(LENTO_PROGRAMS)
  add_subdirectory(ros2)
endif()
