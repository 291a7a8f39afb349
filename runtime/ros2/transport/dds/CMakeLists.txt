set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated/ros2_messages)
file(MAKE_DIRECTORY ${generated})
# ROS 2's types are final. Without type information they match by name, as ROS 2's own do.
add_custom_command(
  OUTPUT ${generated}/messages.c ${generated}/messages.h
  COMMAND ${IDLC_PROGRAM} -x final -t ${CMAKE_CURRENT_SOURCE_DIR}/messages.idl
  DEPENDS messages.idl
  WORKING_DIRECTORY ${generated})
add_library(lento_ros2_messages STATIC ${generated}/messages.c)
target_include_directories(lento_ros2_messages SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(lento_ros2_messages PUBLIC CycloneDDS::ddsc)
set_target_properties(lento_ros2_messages PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(lento_dds STATIC)
lento_find_sources(sources .)
lento_product_sources(lento_dds ${sources})
target_link_libraries(lento_dds PUBLIC lento_ros2 PRIVATE lento_ros2_messages fmt::fmt)
