#include "runtime/python/bindings/bindings.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include "runtime/scenario/surroundings.hpp"
#include <lento/agents/controller.hpp>

namespace lento::python {
namespace {

std::chrono::nanoseconds nanoseconds_of(double seconds) {
  constexpr double most_seconds = 4e9;
  if (!(std::abs(seconds) < most_seconds)) throw std::invalid_argument("give times in seconds, as time.time() does");
  return std::chrono::nanoseconds(std::llround(seconds * 1e9));
}

/// The scenario's keys that concern one agent.
Scenario agent_keys_from(const nb::object& keys) {
  constexpr std::array names{"dynamics", "self_weight", "selection", "epsilon", "tree",
                             "period",   "timeout",     "max_speed", "spacing", "vertical_spacing",
                             "body",     "obstacles",   "arena"};
  Keys<Scenario> known = scenario_keys();
  std::erase_if(
      known, [&](const Key<Scenario>& one) { return std::find(names.begin(), names.end(), one.name) == names.end(); });
  known.push_back(key("range", &Scenario::range));
  Scenario scenario;
  const YamlValue yaml = yaml_from(keys);
  const Field top(yaml, "", scenario, nullptr);
  read_keys(top, known, scenario);
  if (!scenario.body && !top.optional("dynamics")) scenario.dynamics = Dynamics::continuous;
  if (scenario.body && !top.optional("selection")) scenario.selection = Selection::lag;
  const Plan none;
  check_shapes(scenario, max_position_axes, Checks(none, scenario.places));
  return scenario;
}

Controller make_controller(SenderId id, const std::vector<std::pair<SenderId, double>>& sources,
                           const Eigen::VectorXd& state, const Eigen::VectorXd& offset, std::uint32_t most_neighbors,
                           const nb::object& keys, const nb::object& rule, const nb::object& law) {
  const Scenario scenario = agent_keys_from(keys);
  ControllerOptions options{.id = id,
                            .state = vector_of(state),
                            .offset = vector_of(offset),
                            .rules = {.dynamics = scenario.dynamics,
                                      .selection = scenario.selection,
                                      .tree = scenario.tree,
                                      .self_weight = scenario.self_weight,
                                      .epsilon = scenario.epsilon},
                            .range = scenario.range.value_or(0),
                            .max_speed = scenario.max_speed.value_or(0),
                            .spacing = scenario.spacing.value_or(0),
                            .most_neighbors = most_neighbors,
                            .own = own_code_of(rule, law),
                            .body = scenario.body,
                            .vertical_spacing = scenario.vertical_spacing.value_or(0),
                            .obstacles = obstacles_of(scenario),
                            .arena = arena_of(scenario)};
  for (const auto& [source, weight] : sources) options.sources.push_back({source, weight});
  if (scenario.period) options.period = nanoseconds_of(*scenario.period);
  if (scenario.timeout) options.timeout = nanoseconds_of(*scenario.timeout);
  return Controller(options);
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
  nb::class_<Command>(module, "Command")
      .def("state", [](const Command& command) -> Eigen::VectorXd { return command.state; })
      .def("velocity", [](const Command& command) -> Eigen::VectorXd { return command.velocity; })
      .def("packet",
           [](const Command& command) { return nb::bytes(command.packet.storage.data(), command.packet.size); });
  nb::class_<Controller>(module, "Controller")
      .def(
          "assign",
          [](Controller& self, Epoch epoch, double gain, const Eigen::VectorXd& input, const Eigen::VectorXd& rate,
             double turn, double turn_rate) {
            self.assign({epoch, gain, vector_of(input), vector_of(rate), turn, turn_rate});
          },
          "epoch"_a, "gain"_a, "input"_a, "rate"_a, "turn"_a, "turn_rate"_a)
      .def("receive", verdict_of, "packet"_a)
      .def(
          "step",
          [](Controller& self, double now, const std::optional<Eigen::VectorXd>& measured) -> Command {
            return measured ? self.step(nanoseconds_of(now), vector_of(*measured)) : self.step(nanoseconds_of(now));
          },
          "now"_a, "measured"_a.none())
      .def(
          "set_offset", [](Controller& self, const Eigen::VectorXd& offset) { self.set_offset(vector_of(offset)); },
          "offset"_a)
      .def(
          "see", [](Controller& self, const nb::object& keys) { return self.see(obstacles_of(agent_keys_from(keys))); },
          "keys"_a)
      .def("kept_sources", kept_sources)
      .def_prop_ro("reached", [](const Controller& self) { return self.agent().reached(); })
      .def_prop_ro("jammed", &Controller::jammed)
      .def_prop_ro("blocked", &Controller::blocked);
  module.def("make_controller", make_controller, "id"_a, "sources"_a, "state"_a, "offset"_a, "most_neighbors"_a,
             "keys"_a, "rule"_a.none(), "law"_a.none());
  module.def("sender_id", sender_id, "name"_a);
}

}  // namespace lento::python
