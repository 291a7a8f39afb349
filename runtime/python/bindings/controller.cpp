#include "agents/motion/geometry.hpp"
#include "agents/nearest_places.hpp"
#include "runtime/python/bindings/working.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento::python {
namespace {

std::chrono::nanoseconds nanoseconds_of(double seconds) {
  constexpr double most_seconds = 4e9;
  if (!(std::abs(seconds) < most_seconds)) throw std::invalid_argument("give times in seconds, as time.time() does");
  return std::chrono::nanoseconds(std::llround(seconds * 1e9));
}

/// A key for a time in seconds.
Key<ControllerOptions> time_key(const char* name, std::chrono::nanoseconds ControllerOptions::*time) {
  return {name, [=](const Field& field, ControllerOptions& to) { to.*time = nanoseconds_of(field.as<double>()); }, {}};
}

/// The keys that go straight into the options.
Keys<ControllerOptions> option_keys() {
  using Options = ControllerOptions;
  return {time_key("period", &Options::period),
          time_key("timeout", &Options::timeout),
          key("base", &Options::base),
          key("max_turn_rate", &Options::max_turn_rate),
          key("reverse", &Options::reverse),
          key("tolerance", &Options::tolerance),
          key("facing", &Options::facing),
          key("base_speed", &Options::base_speed),
          time_key("max_pose_age", &Options::max_pose_age),
          key("turn", &Options::turn),
          key("hears_everyone", &Options::hears_everyone),
          time_key("neighbor_timeout", &Options::neighbor_timeout)};
}

/// Reads those into `options`, and returns the scenario's keys that concern one agent.
Scenario agent_keys_from(const nb::object& keys, ControllerOptions& options) {
  constexpr std::array names{"dynamics",         "self_weight", "selection", "epsilon", "tree", "max_speed", "spacing",
                             "vertical_spacing", "body",        "obstacles", "arena",   "map",  "send"};
  Keys<Scenario> known = scenario_keys();
  std::erase_if(
      known, [&](const Key<Scenario>& one) { return std::find(names.begin(), names.end(), one.name) == names.end(); });
  known.push_back(key("range", &Scenario::range));
  Scenario scenario;
  const YamlValue yaml = yaml_from(keys);
  const std::filesystem::path here;
  const Field top(yaml, "", scenario, &here);
  for (const Key<ControllerOptions>& one : option_keys())
    known.push_back({one.name, [&options, one](const Field& field, Scenario&) { one.read(field, options); }, {}});
  read_keys(top, known, scenario);
  if (const std::optional<Field> rate = top.optional("max_turn_rate"); rate && !options.base)
    rate->refuse("it needs a base", "add base=\"differential\"");
  if (scenario.send && !(scenario.send->every > 0))
    top.required("send", "").refuse("it needs a time between heartbeats", "give one such as send={\"every\": 0.2}");
  if (!scenario.body && !top.optional("dynamics")) scenario.dynamics = Dynamics::continuous;
  const Plan none;
  check_shapes(scenario, max_position_axes, Checks(none, scenario.places));
  return scenario;
}

Controller make_controller(SenderId id, const std::vector<std::pair<SenderId, double>>& sources,
                           const Eigen::VectorXd& state, const Eigen::VectorXd& offset, std::uint32_t most_neighbors,
                           const nb::object& keys, const nb::object& rule, const nb::object& law) {
  ControllerOptions options{.id = id,
                            .state = vector_of(state),
                            .offset = vector_of(offset),
                            .most_neighbors = most_neighbors,
                            .own = own_code_of(rule, law)};
  const Scenario scenario = agent_keys_from(keys, options);
  options.rules = {.dynamics = scenario.dynamics,
                   .selection = selection_of(scenario),
                   .tree = scenario.tree,
                   .self_weight = scenario.self_weight,
                   .epsilon = scenario.epsilon};
  options.range = scenario.range.value_or(0);
  options.max_speed = scenario.max_speed.value_or(0);
  options.spacing = scenario.spacing.value_or(0);
  options.body = scenario.body;
  options.vertical_spacing = scenario.vertical_spacing.value_or(0);
  options.obstacles = obstacles_of(scenario, Known::mapped);
  options.map = scenario.map;
  options.arena = arena_of(scenario);
  if (scenario.send) {
    options.send_every = nanoseconds_of(scenario.send->every);
    options.send_within = scenario.send->within;
  }
  options.turn *= radians_per_degree;
  if (options.facing) *options.facing *= radians_per_degree;
  for (const auto& [source, weight] : sources) options.sources.push_back({source, weight});
  return Controller(options);
}

Command step(Controller& controller, double now, const std::optional<Eigen::VectorXd>& measured,
             std::optional<double> heading, double age) {
  const Working working;
  if (measured && heading)
    return controller.step(nanoseconds_of(now), vector_of(*measured), *heading, nanoseconds_of(age));
  if (heading || age != 0) throw std::invalid_argument("a heading needs a measured state, and an age needs both");
  return measured ? controller.step(nanoseconds_of(now), vector_of(*measured)) : controller.step(nanoseconds_of(now));
}

bool see(Controller& controller, const nb::object& keys) {
  ControllerOptions unused;
  return controller.see(obstacles_of(agent_keys_from(keys, unused), Known::either));
}

std::vector<std::size_t> deal_until_interrupted(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places) {
  return deal_places(positions, places, [](double) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
}

void scan(Controller& controller, const Eigen::Vector3d& pose, const Eigen::VectorXf& ranges, double angle_min,
          double angle_increment, double range_max, double range_min, const Eigen::Vector2d& drift) {
  const std::span<const float> rays(ranges.data(), static_cast<std::size_t>(ranges.size()));
  controller.scan({pose.head<2>(), pose.z(), rays, angle_min, angle_increment, range_max, range_min, drift});
}

const char* standing_of(const Command& command) {
  constexpr std::array names{"",
                             "told",
                             "listening",
                             "too_many_obstacles",
                             "no_leader",
                             "sources_silent",
                             "in_obstacle",
                             "base_does_worse",
                             "laser_blind",
                             "laser_looks_away"};
  return names.at(static_cast<std::size_t>(command.standing));
}

const char* recipients_of(const Command& command) {
  constexpr std::array names{"", "interested", "all"};
  return names.at(static_cast<std::size_t>(command.recipients));
}

const char* verdict_of(Controller& controller, const nb::bytes& packet) {
  constexpr std::array names{"accepted", "stale", "too_short", "foreign", "not_finite", "unknown_sender"};
  return names.at(
      static_cast<std::size_t>(controller.receive({static_cast<const std::byte*>(packet.data()), packet.size()})));
}

std::vector<SenderId> kept_sources(const Controller& controller) {
  std::vector<SenderId> ids;
  for (const Source& source : controller.agent().sources()) {
    if (source.kept) ids.push_back(source.id);
  }
  return ids;
}

}  // namespace

void bind_controller(nb::module_& module) {
  nb::class_<Warning>(module, "Warning")
      .def_ro("agent", &Warning::agent)
      .def(
          "text", [](const Warning& warning, std::string_view name) { return describe(warning, name); }, "name"_a);
  nb::class_<Command>(module, "Command")
      .def_ro("speed", &Command::speed)
      .def_ro("turn_rate", &Command::turn_rate)
      .def_prop_ro("standing", standing_of)
      .def_prop_ro("recipients", recipients_of)
      .def_ro("warning", &Command::warning)
      .def("state", [](const Command& command) -> Eigen::VectorXd { return command.state; })
      .def("velocity", [](const Command& command) -> Eigen::VectorXd { return command.velocity; })
      .def("packet",
           [](const Command& command) { return nb::bytes(command.packet.storage.data(), command.packet.size); });
  nb::class_<Controller>(module, "Controller")
      .def(
          "assign",
          [](Controller& self, Epoch epoch, double gain, const Eigen::VectorXd& input, const Eigen::VectorXd& rate,
             double turn, double turn_rate, const Eigen::VectorXd& destination,
             std::optional<double> destination_turn) {
            self.assign({epoch, gain, vector_of(input), vector_of(rate), turn, turn_rate, vector_of(destination),
                         destination_turn});
          },
          "epoch"_a, "gain"_a, "input"_a, "rate"_a, "turn"_a, "turn_rate"_a, "destination"_a,
          "destination_turn"_a.none())
      .def(
          "follow_path",
          [](Controller& self, double now, double start, double length, double wait) {
            const PathTime path =
                self.follow_path(nanoseconds_of(now), nanoseconds_of(start), nanoseconds_of(length), wait);
            return std::pair(path.time.count(), path.pace);
          },
          "now"_a, "start"_a, "length"_a, "wait"_a)
      .def_prop_ro("behind", &Controller::behind)
      .def("receive", verdict_of, "packet"_a)
      .def("is_interested_in", &Controller::is_interested_in, "other"_a)
      .def("step", step, "now"_a, "measured"_a.none(), "heading"_a.none(), "age"_a)
      .def(
          "coast", [](Controller& self, double now) { self.coast(nanoseconds_of(now)); }, "now"_a)
      .def(
          "correct",
          [](Controller& self, const Eigen::VectorXd& shift, double turn) { self.correct(vector_of(shift), turn); },
          "shift"_a, "turn"_a)
      .def("stand", &Controller::stand, "unless_faster_than"_a)
      .def("trust_base", &Controller::trust_base)
      .def("forget", &Controller::forget, "other"_a)
      .def(
          "set_offset", [](Controller& self, const Eigen::VectorXd& offset) { self.set_offset(vector_of(offset)); },
          "offset"_a)
      .def("see", see, "keys"_a)
      .def("scan", scan, "pose"_a, "ranges"_a, "angle_min"_a, "angle_increment"_a, "range_max"_a, "range_min"_a,
           "drift"_a)
      .def("kept_sources", kept_sources)
      .def_prop_ro("reached", [](const Controller& self) { return self.agent().reached(); })
      .def_prop_ro("epoch", &Controller::epoch)
      .def_prop_ro("turn", &Controller::turn)
      .def_prop_ro("jammed", &Controller::jammed)
      .def_prop_ro("blocked", &Controller::blocked);
  module.def("make_controller", make_controller, "id"_a, "sources"_a, "state"_a, "offset"_a, "most_neighbors"_a,
             "keys"_a, "rule"_a.none(), "law"_a.none());
  module.def("nearest_places", deal_until_interrupted, "positions"_a, "places"_a);
  module.def("sender_id", sender_id, "name"_a);
}

}  // namespace lento::python
