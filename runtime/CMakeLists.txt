# The least versions are those of Ubuntu 22.04.
find_package(CAF 0.17.6...<0.18 REQUIRED)
find_path(CEREAL_INCLUDE_DIR cereal/cereal.hpp REQUIRED)  # Its CMake package differs from one 1.3 to the next.
find_path(UTFCPP_INCLUDE_DIR utf8/core.h PATH_SUFFIXES utf8cpp REQUIRED)
lento_require(fmt 8.1)
lento_require(nlohmann_json 3.10)
lento_require(OpenSSL 3.0)
lento_require(PNG 1.6)
lento_require(pugixml 1.11)
lento_require(spdlog 1.9)
lento_require(yaml-cpp 0.7)
lento_require(ZLIB 1.2)
find_package(Threads REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

# Shared, so that a program that links it needs none of these libraries' development files.
add_library(lento_runtime SHARED)
add_library(lento::runtime ALIAS lento_runtime)
lento_find_sources(sources base table network log scenario measure engine actors analysis)
lento_product_sources(lento_runtime ${sources})
target_link_libraries(lento_runtime
  PUBLIC lento::agents
  PRIVATE CAF::io CAF::core fmt::fmt nlohmann_json::nlohmann_json OpenSSL::SSL
          PNG::PNG pugixml::pugixml spdlog::spdlog Threads::Threads ZLIB::ZLIB ${MATIO_LIBRARY} ${METIS_LIBRARY}
          $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
target_include_directories(lento_runtime SYSTEM PRIVATE ${CEREAL_INCLUDE_DIR} ${UTFCPP_INCLUDE_DIR})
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

if(LENTO_PROGRAMS)
  add_subdirectory(ros2)
endif()
