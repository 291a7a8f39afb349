#include "runtime/ros2/transport/rclcpp/markers.hpp"

namespace lento::ros2 {
namespace {

using visualization_msgs::msg::Marker;

/// The report's colors.
enum class Color : std::uint32_t {
  follower = 0x0072B2,
  leader = 0xE69F00,
  silent = 0xD55E00,
  link = 0x56B4E9,
  goal = 0x009E73,
  obstacle = 0x8A8A8A,
  name = 0xFFFFFF,
};

geometry_msgs::msg::Point point_at(const Eigen::Vector3d& place) {
  return geometry_msgs::msg::Point().set__x(place.x()).set__y(place.y()).set__z(place.z());
}

/// Its stamp is zero, for which a viewer takes the newest transform.
Marker marker_for(const FleetView& view, const char* group, std::int32_t type, double size, Color color) {
  const auto channel = [&](unsigned shift) {
    return static_cast<float>(static_cast<std::uint32_t>(color) >> shift & 0xFFU) / 255;
  };
  Marker marker;
  marker.header.frame_id = view.frame;
  marker.ns = group;
  marker.type = type;
  marker.scale.set__x(size).set__y(size).set__z(size);
  marker.color.set__r(channel(16)).set__g(channel(8)).set__b(channel(0)).set__a(1);
  marker.lifetime.sec = 1;
  return marker;
}

/// A cylinder at each end of a thick one, and a box between. They are endless, and drawn as high as a robot is wide.
void add_obstacles(const FleetView& view, std::vector<Marker>& markers) {
  std::int32_t id = 0;
  const auto add = [&](std::int32_t type, const Eigen::Vector2d& middle, double length, double width) -> Marker& {
    Marker& marker = markers.emplace_back(marker_for(view, "obstacles", type, view.diameter, Color::obstacle));
    marker.id = id++;
    marker.scale.set__x(length).set__y(width);
    marker.pose.position = point_at({middle.x(), middle.y(), view.diameter / 2});
    return marker;
  };
  for (const Obstacle& obstacle : view.obstacles) {
    const double width = std::max(2 * obstacle.radius, view.diameter / 10);
    const Eigen::Vector2d way = obstacle.to - obstacle.from;
    if (obstacle.radius > 0 || way.isZero(0)) add(Marker::CYLINDER, obstacle.from, width, width);
    if (way.isZero(0)) continue;
    if (obstacle.radius > 0) add(Marker::CYLINDER, obstacle.to, width, width);
    const double half_yaw = std::atan2(way.y(), way.x()) / 2;
    add(Marker::CUBE, obstacle.from + way / 2, way.norm(), width)
        .pose.orientation.set__z(std::sin(half_yaw))
        .set__w(std::cos(half_yaw));
  }
}

Marker lines_marker(const FleetView& view, const char* group, const std::vector<Obstacle>& lines) {
  Marker marker = marker_for(view, group, Marker::LINE_LIST, view.diameter / 10, Color::obstacle);
  for (const Obstacle& line : lines) {
    for (const Eigen::Vector2d& end : {line.from, line.to}) marker.points.push_back(point_at({end.x(), end.y(), 0}));
  }
  return marker;
}

}  // namespace

visualization_msgs::msg::MarkerArray markers_of(const FleetView& view) {
  visualization_msgs::msg::MarkerArray all;
  std::int32_t id = 0;
  for (const FleetView::Robot& robot : view.robots) {
    const Color color = robot.is_silent ? Color::silent : robot.leads ? Color::leader : Color::follower;
    Marker body = marker_for(view, "robots", Marker::CYLINDER, view.diameter, color);
    body.scale.z /= 4;
    body.pose.position = point_at(robot.position);
    Marker name = marker_for(view, "names", Marker::TEXT_VIEW_FACING, view.diameter / 2, Color::name);
    name.text = robot.name;
    name.pose.position = point_at(robot.position + view.diameter * Eigen::Vector3d::UnitZ());
    body.id = name.id = id++;
    all.markers.insert(all.markers.end(), {body, name});
  }
  Marker links = marker_for(view, "links", Marker::LINE_LIST, view.diameter / 15, Color::link);
  for (const auto& [source, target] : view.links)
    links.points.insert(links.points.end(), {point_at(source), point_at(target)});
  links.action = view.links.empty() ? Marker::DELETE : Marker::ADD;
  Marker goals = marker_for(view, "goals", Marker::SPHERE_LIST, view.diameter / 2, Color::goal);
  for (const Eigen::Vector3d& goal : view.goals) goals.points.push_back(point_at(goal));
  all.markers.insert(all.markers.end(), {links, goals});
  Marker places = marker_for(view, "places", Marker::SPHERE_LIST, view.diameter / 4, Color::goal);
  for (const Eigen::Vector3d& place : view.places) places.points.push_back(point_at(place));
  if (!view.places.empty()) all.markers.push_back(places);
  add_obstacles(view, all.markers);
  if (!view.arena.empty()) all.markers.push_back(lines_marker(view, "arena", view.arena));
  if (!view.outline.empty())
    all.markers.emplace_back(lines_marker(view, "map", view.outline)).lifetime.sec = 0;  // For ever.
  return all;
}

}  // namespace lento::ros2
