# The nodes' logic, which needs no middleware.
add_library(lento_ros2 STATIC)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
lento_product_sources(lento_ros2 ${sources})
target_link_libraries(lento_ros2 PUBLIC lento::runtime PRIVATE fmt::fmt Threads::Threads)

find_package(CycloneDDS QUIET)
find_program(IDLC_PROGRAM idlc)
if(CycloneDDS_FOUND AND IDLC_PROGRAM)
  add_subdirectory(dds)
else()
  message(STATUS "lento-ros2 is left out: it needs Cyclone DDS and its idlc")
endif()

if(LENTO_AMENT)
  add_subdirectory(rclcpp)
else()
  message(STATUS "lento-node is left out: it needs ROS 2 to be sourced")
endif()
