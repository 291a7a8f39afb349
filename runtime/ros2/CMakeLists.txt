# The nodes' logic, which needs no middleware.
add_library(lento_ros2 STATIC)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} fleet/*.cpp robot/*.cpp supervisor/*.cpp
  transport/*.cpp)
lento_product_sources(lento_ros2 ${sources})
target_link_libraries(lento_ros2 PUBLIC lento::runtime PRIVATE fmt::fmt Threads::Threads)

find_package(CycloneDDS QUIET)
find_program(IDLC_PROGRAM idlc)
if(CycloneDDS_FOUND AND CycloneDDS_VERSION VERSION_GREATER_EQUAL 0.10 AND IDLC_PROGRAM)
  add_subdirectory(transport/dds)
else()
  lento_leave_out(lento-ros2 "it needs Cyclone DDS 0.10 or later, and its idlc")
endif()

if(LENTO_AMENT)
  add_subdirectory(transport/rclcpp)
else()
  lento_leave_out(lento-node "it needs ROS 2 to be sourced")
endif()
