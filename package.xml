<?xml version="1.0"?>
<package format="3">
  <name>lento</name>
  <version>1.1.0</version>
  <description>An actor runtime for leader-follower networks that rewire themselves</description>
  <!-- ROS 2 requires an address and a license. The project has named neither. -->
  <maintainer email="maintainers@lento.invalid">The Lento maintainers</maintainer>
  <license>NOASSERTION</license>

  <!-- Only what ROS 2 provides. scenarios/run installs the other libraries. -->
  <buildtool_depend>ament_cmake</buildtool_depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rclcpp</depend>
  <depend>std_msgs</depend>
  <depend>visualization_msgs</depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <test_depend>rclpy</test_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
