<?xml version="1.0"?>
<package format="3">
  <name>lento</name>
  <version>1.3.0</version>
  <description>An actor runtime for leader-follower networks that rewire themselves</description>
  <!-- ROS 2 requires an address and a license. The project has named neither. -->
  <maintainer email="maintainers@lento.invalid">The Lento maintainers</maintainer>
  <license>NOASSERTION</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rclcpp</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>tf2_msgs</depend>
  <depend>visualization_msgs</depend>
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <test_depend>rclpy</test_depend>

  <!-- CAF, METIS, utfcpp and doctest are not left to rosdep. scenarios/run installs the first three, and tests/run all. -->
  <build_depend>cli11</build_depend>
  <build_depend>libcereal-dev</build_depend>
  <build_depend>nlohmann-json-dev</build_depend>
  <depend>eigen</depend>
  <depend>fmt</depend>
  <depend>libpng-dev</depend>
  <depend>libssl-dev</depend>
  <depend>matio</depend>
  <depend>pugixml-dev</depend>
  <depend>spdlog</depend>
  <depend>yaml-cpp</depend>
  <depend>zlib</depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
