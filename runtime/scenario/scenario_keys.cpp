#include "runtime/log/files.hpp"
#include "runtime/scenario/map_file.hpp"
#include "runtime/scenario/path_file.hpp"
#include "runtime/scenario/place_tables.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include "runtime/scenario/schedule.hpp"

namespace lento {
namespace {

void read_initial(const Field& field, Scenario& scenario) {
  if (field.is(YamlValue::Kind::map)) return field.read(scenario.initial.agents);
  if (lowercase(field.yaml().text) != "random" && !names_table(field)) field.read(scenario.initial.common);
}

/// A file gives either one value or a map, so exceptions to a common value are written out for everyone.
Yaml initial_yaml(const Scenario& scenario) {
  Initial initial = scenario.initial;
  if (initial.agents.empty()) return initial.common.empty() ? "random" : yaml_of(initial.common);
  if (!initial.common.empty()) {
    for (const std::string& name : scenario.network.names) initial.agents.emplace(name, initial.common);
  }
  return yaml_of(initial.agents);
}

const Keys<Waypoint>& waypoint_keys() {
  static const Keys<Waypoint> keys{key("at", &Waypoint::at), sparse(key("input", &Waypoint::input)),
                                   key("turn", &Waypoint::turn)};
  return keys;
}

/// `{file: …}` or `{points: …}`, with options. The run folder keeps the points that come of them.
void read_path_with_options(const Field& field, Phase& phase) {
  const Keys<PathOptions> keys{key("time_column", &PathOptions::time_column), key("columns", &PathOptions::columns),
                               key("turn_column", &PathOptions::turn_column), key("times", &PathOptions::times),
                               key("speed", &PathOptions::speed)};
  PathOptions options;
  if (field.optional("file")) {
    read_keys(field, keys, options, {"file"});
  } else {
    read_keys(field, {keys.back()}, options, {"points"});
    static_cast<void>(field.required("speed", "0.5"));
  }
  if (options.speed && *options.speed <= 0)
    field.refuse(fmt::format("a speed of {} gets nowhere", *options.speed), "give a positive one");
  if (const std::optional<Field> file = field.optional("file")) {
    phase.path = read_path(file->as_file(), phase, options, field.notes());
    return;
  }
  for (const Field& point : field.required("points", "[[4, 0], [4, 3]]").entries())
    point.read(phase.path.emplace_back().input);
  time_by_speed(phase.path, phase, options.speed.value());
}

void read_waypoints(const Field& field, Phase& phase) {
  phase.path.clear();
  phase.destination.reset();
  if (field.is(YamlValue::Kind::map) && field.optional("to"))
    return read_keys(field, {key("to", &Destination::to), key("speed", &Destination::speed)},
                     phase.destination.emplace());
  if (field.is(YamlValue::Kind::map) && (field.optional("file") || field.optional("points")))
    return read_path_with_options(field, phase);
  if (field.is(YamlValue::Kind::scalar)) {
    phase.path_file = field.as_file().string();
    return;
  }
  for (const Field& point : field.entries()) {
    read_keys(point, waypoint_keys(), phase.path.emplace_back());
    static_cast<void>(point.required("at", "30"));
  }
}

Yaml waypoints_yaml(const Phase& phase) {
  if (!phase.path_file.empty()) return yaml_of(phase.path_file);
  std::vector<std::string> points;
  points.reserve(phase.path.size());
  for (const Waypoint& point : phase.path) points.push_back(write_keys(waypoint_keys(), point, Layout::line));
  return points.empty() ? Yaml() : '[' + list_some(points, points.size()) + ']';
}

template <class Owner>
Key<Owner> pattern_key(const char* name, std::optional<Pattern> Owner::*member) {
  const Keys<Pattern> keys{key("shape", &Pattern::shape),
                           key("gap", &Pattern::gap),
                           sparse(key("at", &Pattern::at)),
                           sparse(key("turn", &Pattern::turn)),
                           sparse(key("shuffle", &Pattern::shuffle)),
                           sparse(key("jitter", &Pattern::jitter))};
  return optional_section(name, member, keys);
}

/// A table is read later, since it needs the network.
template <class Owner>
Key<Owner> offsets_key(ValuesByAgent Owner::*member) {
  Key<Owner> offsets = key("offsets", member);
  offsets.read = [=](const Field& field, Owner& owner) {
    if (!names_table(field)) field.read(owner.*member);
  };
  return offsets;
}

void read_turn(const Field& field, Phase& phase) {
  phase.turn.reset();
  phase.faces_travel = lowercase(field.yaml().text) == "heading";
  if (!phase.faces_travel) field.read(phase.turn);
}

Yaml turn_yaml(const Phase& phase) { return phase.faces_travel ? "heading" : yaml_of(phase.turn); }

const Keys<Barrier>& barrier_keys() {
  const auto read_wall = [](const Field& field, Barrier& barrier) {
    for (const Field& corner : field.entries()) corner.read(barrier.wall.emplace_back());
  };
  static const Keys<Barrier> keys{
      sparse(key("at", &Barrier::at)),
      sparse<Barrier>({"wall", read_wall, [](const Barrier& barrier) { return yaml_of(barrier.wall); }}),
      sparse(key("radius", &Barrier::radius)), sparse(key("mapped", &Barrier::mapped))};
  return keys;
}

void read_obstacles(const Field& field, Scenario& scenario) {
  for (const Field& entry : field.entries()) read_keys(entry, barrier_keys(), scenario.obstacles.emplace_back());
}

Yaml obstacles_yaml(const Scenario& scenario) {
  std::string text;
  for (const Barrier& barrier : scenario.obstacles) text += "\n- " + write_keys(barrier_keys(), barrier, Layout::line);
  return text.empty() ? Yaml() : text;
}

const Keys<Body>& body_keys() {
  static const Keys<Body> keys{sparse(key("max_acceleration", &Body::max_acceleration)), key("delay", &Body::delay),
                               key("pose_error", &Body::pose_error), sparse(key("sight", &Body::sight))};
  return keys;
}

Key<LinearPlant> matrix_key(const char* name, std::vector<Value> LinearPlant::*member) {
  const auto read = [=](const Field& field, LinearPlant& plant) {
    for (const Field& row : field.entries()) row.read((plant.*member).emplace_back());
  };
  return {name, read, [=](const LinearPlant& plant) { return yaml_of(plant.*member); }};
}

Key<Scenario> plant_key() {
  return optional_section("plant", &Scenario::plant,
                          {matrix_key("A", &LinearPlant::a), matrix_key("B", &LinearPlant::b),
                           sparse(matrix_key("K", &LinearPlant::k)), key("coupling", &LinearPlant::coupling)});
}

void read_duration(const Field& field, Scenario& scenario) {
  scenario.until_settled = lowercase(field.yaml().text) == "settled";
  if (!scenario.until_settled) field.read(scenario.duration);
}

Yaml duration_yaml(const Scenario& scenario) { return scenario.until_settled ? "settled" : yaml_of(scenario.duration); }

std::string links_yaml(const Schedule& schedule) {
  if (schedule.entries.empty()) return fmt::format("file: {}", files::network);
  std::string text = "schedule:";
  for (const Schedule::Entry& entry : schedule.entries)
    text += fmt::format("\n  - {{at: {}, {}}}", entry.at,
                        entry.network.names.empty() ? "links: []" : "file: " + stored_name(entry));
  return schedule.repeat ? fmt::format("{}\n  repeat: {}", text, *schedule.repeat) : text;
}

void read_phases(const Field& phases, Scenario& scenario) {
  for (const Field& phase : phases.entries()) read_keys(phase, phase_keys(), scenario.leaders.emplace_back());
}

Yaml phases_yaml(std::span<const Phase> phases) {
  std::string text;
  for (const Phase& phase : phases) text += "\n- " + write_keys(phase_keys(), phase, Layout::line);
  return text;
}

}  // namespace

Body read_body(const Field& field, const std::optional<Body>& inherited) {
  Body body = inherited.value_or(Body{});
  read_keys(field, body_keys(), body);
  return body;
}

std::string body_yaml(const Body& body) { return write_keys(body_keys(), body, Layout::line); }

const Keys<Phase>& phase_keys() {
  static const Keys<Phase> keys{key("at", &Phase::at),
                                key("agents", &Phase::agents),
                                sparse(key("input", &Phase::input)),
                                key("gain", &Phase::gain),
                                sparse(key("inputs", &Phase::inputs)),
                                sparse(key("reselect", &Phase::reselect)),
                                {"path", read_waypoints, waypoints_yaml},
                                key("wait", &Phase::wait),
                                {"turn", read_turn, turn_yaml},
                                pattern_key("formation", &Phase::formation),
                                sparse(offsets_key(&Phase::offsets))};
  return keys;
}

Keys<Scenario> scenario_keys(std::span<const Phase> phases) {
  return {key("dynamics", &Scenario::dynamics),
          key("step", &Scenario::step),
          key("self_weight", &Scenario::self_weight),
          {"duration", read_duration, duration_yaml},
          key("max_duration", &Scenario::max_duration),
          key("seed", &Scenario::seed),
          {"initial", read_initial, initial_yaml},
          {"leaders", read_phases, [=](const Scenario&) { return phases_yaml(phases); }},
          offsets_key(&Scenario::offsets),
          pattern_key("start", &Scenario::start),
          pattern_key("formation", &Scenario::formation),
          key("max_speed", &Scenario::max_speed),
          key("spacing", &Scenario::spacing),
          key("vertical_spacing", &Scenario::vertical_spacing),
          body_key(&Scenario::body),
          plant_key(),
          sparse(key("places", &Scenario::place_choice)),
          {"map", [](const Field& field, Scenario& scenario) { scenario.map = read_map(field.as_file()); },
           [](const Scenario& scenario) { return scenario.map ? Yaml(stored_map_name(*scenario.map)) : Yaml(); }},
          {"obstacles", read_obstacles, obstacles_yaml},
          optional_section("arena", &Scenario::arena, {key("min", &Bounds::min), key("max", &Bounds::max)}),
          key("selection", &Scenario::selection),
          sparse(key("law", &Scenario::law)),
          key("epsilon", &Scenario::epsilon),
          key("tree", &Scenario::tree),
          key("timing", &Scenario::timing),
          key("period", &Scenario::period),
          key("timeout", &Scenario::timeout),
          optional_section("send", &Scenario::send, {key("every", &Send::every), key("within", &Send::within)}),
          faults_key(),
          key("tolerance", &Scenario::tolerance),
          section("record", &Scenario::record, {key("states", &Record::states), key("tempo", &Record::tempo)}),
          fleet_key()};
}

std::string scenario_yaml(const Scenario& scenario, std::span<const Phase> phases) {
  std::string text = fmt::format("network:\n  {}\n  keep: {}", links_yaml(scenario.schedule), name_of(scenario.keep));
  if (!scenario.network.positions.empty()) text += fmt::format("\n  positions: {}", files::positions);
  if (scenario.range) text += fmt::format("\n  range: {}", *scenario.range);
  return text + write_keys(scenario_keys(phases), scenario) + '\n';
}

}  // namespace lento
