#include <fmt/ranges.h>

#include "agents/map/grid.hpp"
#include "agents/motion/geometry.hpp"
#include "runtime/analysis/export/foxglove_scene.hpp"
#include "runtime/analysis/export/json_schema.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {
namespace {

// As in the report's film.
constexpr std::string_view follower_color = R"({"r":0,"g":0.45,"b":0.7,"a":1})";
constexpr std::string_view leader_color = R"({"r":0.9,"g":0.62,"b":0,"a":1})";
constexpr std::string_view down_color = R"({"r":0.84,"g":0.37,"b":0,"a":1})";
constexpr std::string_view link_color = R"({"r":0.34,"g":0.71,"b":0.91,"a":1})";
constexpr std::string_view place_color = R"({"r":0.54,"g":0.54,"b":0.54,"a":0.3})";
constexpr std::string_view wall_color = R"({"r":0.54,"g":0.54,"b":0.54,"a":1})";

std::string point_json(const Point& point) {
  return fmt::format(R"({{"x":{:.7g},"y":{:.7g},"z":{:.7g}}})", point.x(), point.y(), point.z());
}

std::string pose_json(const Point& point) {
  return fmt::format(R"({{"position":{},"orientation":{{"x":0,"y":0,"z":0,"w":1}}}})", point_json(point));
}

/// The shapes of one entity, as JSON.
struct Shapes {
  std::vector<std::string> spheres;
  std::vector<std::string> lines;
  std::vector<std::string> texts;

  void add_sphere(const Point& middle, double diameter, std::string_view color) {
    spheres.push_back(fmt::format(R"({{"pose":{},"size":{},"color":{}}})", pose_json(middle),
                                  point_json(Point::Constant(diameter)), color));
  }

  /// Each two of `ends` make a line.
  void add_lines(const std::vector<std::string>& ends, double thickness, std::string_view color) {
    constexpr int line_list = 2;
    lines.push_back(fmt::format(
        R"({{"type":{},"pose":{},"thickness":{},"scale_invariant":false,"points":[{}],"color":{},"colors":[],"indices":[]}})",
        line_list, pose_json(Point::Zero()), thickness, fmt::join(ends, ","), color));
  }

  void add_name(const Point& at, const std::string& name) {
    texts.push_back(
        fmt::format(R"({{"pose":{},"billboard":true,"font_size":12,"scale_invariant":true,"color":{},"text":{}}})",
                    pose_json(at), wall_color, json_text(name)));
  }

  /// It replaces the entity that had the same `id`.
  [[nodiscard]] std::string update_json(std::string_view id, double time) const {
    constexpr double latest_seconds = 4e9;
    double seconds = 0;
    const double fraction = std::modf(std::min(time, latest_seconds), &seconds);
    return fmt::format(
        R"({{"deletions":[],"entities":[{{"timestamp":{{"sec":{:.0f},"nsec":{:.0f}}},"frame_id":"map","id":"{}",)"
        R"("lifetime":{{"sec":0,"nsec":0}},"frame_locked":false,"metadata":[],"arrows":[],"cubes":[],"spheres":[{}],)"
        R"("cylinders":[],"lines":[{}],"triangles":[],"texts":[{}],"models":[]}}]}})",
        seconds, std::floor(1e9 * fraction), id, fmt::join(spheres, ","), fmt::join(lines, ","), fmt::join(texts, ","));
  }
};

}  // namespace

FoxgloveScene::FoxgloveScene(const RunFolder& run) : run_(&run), replay_(run) {}

// Foxglove knows the schema by its name, so its parts need no description here.
std::string FoxgloveScene::schema() {
  return object_schema(
      R"("deletions":{"type":"array","items":{"type":"object","properties":{}}},)"
      R"("entities":{"type":"array","items":{"type":"object","properties":{"id":{"type":"string"}}}})");
}

std::optional<std::string> FoxgloveScene::update(const Frame& frame) {
  constexpr double most_spheres = 50'000;  // Over the whole run, for some tens of megabytes.
  constexpr std::size_t most_names = 100;
  constexpr double usual_diameter = 0.1;
  if (frame.time < next_time_ && frame.time < run_->end_time) return std::nullopt;
  const Plan& plan = run_->plan;
  const Graph& graph = plan.graph();
  next_time_ = frame.time + run_->end_time * graph.agents() / most_spheres;
  replay_.advance_to(frame.time);
  const Condition& now = replay_.condition();
  const PlannedPhase phase = run_->held_at(replay_.phase(), frame.time);
  const auto states = states_of(frame, plan.dimension);
  const std::optional<Eigen::MatrixXd> places =
      plan.has_positions() ? agreed_resting_states(plan, phase) : std::nullopt;
  const double diameter = plan.scenario.spacing.value_or(usual_diameter);

  Shapes shapes;
  std::vector<std::string> link_ends;
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const Point position = point_of(states.col(agent));
    shapes.add_sphere(position, diameter,
                      !now.running[agent]            ? down_color
                      : phase.find(agent) != nullptr ? leader_color
                                                     : follower_color);
    if (places) shapes.add_sphere(point_of(places->col(agent)), diameter, place_color);
    if (graph.agents() <= most_names)
      shapes.add_name(position + diameter * Point::UnitZ(), plan.network().names[agent]);
    for (const Link& link : graph.links_into(agent)) {
      const LinkId id = graph.id_of(link);
      if (now.kept[id] && now.intact[id] && now.running[agent] && now.running[link.source])
        link_ends.insert(link_ends.end(), {point_json(point_of(states.col(link.source))), point_json(position)});
    }
  }
  shapes.add_lines(link_ends, diameter / 20, link_color);
  return shapes.update_json("agents", frame.time);
}

std::string FoxgloveScene::surroundings() const {
  constexpr double thinnest = 0.03;
  std::vector<Obstacle> walls = obstacles_of(run_->plan.scenario, Known::either);
  for (const Obstacle& side : sides_of(run_->plan.scenario)) walls.push_back(side);
  Shapes shapes;
  for (const Obstacle& wall : walls) {
    const Point from(wall.from.x(), wall.from.y(), 0);
    const Point to(wall.to.x(), wall.to.y(), 0);
    const double thickness = std::max(2 * wall.radius, thinnest);
    if (from == to) {
      shapes.add_sphere(from, thickness, wall_color);
    } else {
      shapes.add_lines({point_json(from), point_json(to)}, thickness, wall_color);
    }
  }
  if (const auto& grid = run_->plan.scenario.map) {
    std::vector<std::string> ends;
    for (const Obstacle& line : outline_of(*grid))
      ends.insert(ends.end(),
                  {point_json({line.from.x(), line.from.y(), 0}), point_json({line.to.x(), line.to.y(), 0})});
    shapes.add_lines(ends, thinnest, wall_color);
  }
  return shapes.update_json("surroundings", 0);
}

}  // namespace lento
