add_library(lento_rclcpp STATIC)
lento_find_sources(sources .)
lento_product_sources(lento_rclcpp ${sources})
target_link_libraries(lento_rclcpp PUBLIC lento_ros2 rclcpp::rclcpp
  PRIVATE ${diagnostic_msgs_TARGETS} ${geometry_msgs_TARGETS} ${nav_msgs_TARGETS} ${sensor_msgs_TARGETS}
    ${std_msgs_TARGETS} ${tf2_msgs_TARGETS} ${visualization_msgs_TARGETS})
