#pragma once

#include <limits>
#include <span>

#include <lento/agents/vector.hpp>
#include <lento/runtime/network/balance.hpp>
#include <lento/runtime/network/spectrum/plant.hpp>
#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

/// Step k leads from the states at k to those at k + 1.
using Step = std::int64_t;

inline constexpr Step endless = std::numeric_limits<Step>::max() / 2;

struct PlannedLeader {
  AgentId agent = 0;
  Value input;  ///< One number an axis.
  bool on_path = false;

  bool operator==(const PlannedLeader&) const = default;
};

struct PlannedWaypoint {
  double steps = 0;  ///< After the phase's start.
  Value input;
  std::optional<double> turn{};  ///< By default the phase's.

  bool operator==(const PlannedWaypoint&) const = default;
};

struct PlannedPhase {
  Step at = 0;
  double gain = 1;
  std::vector<PlannedLeader> leaders;  ///< In order of id.
  bool reselect = true;
  std::vector<PlannedWaypoint> path{};  ///< Empty, or from the start on.
  std::optional<double> turn{};         ///< In degrees, at the start. Nothing if the formation has none.
  std::vector<double> offsets{};        ///< Each agent's axes in turn, before the turn. Empty for the plan's.
  bool has_own_offsets = false;         ///< Otherwise they are those of the phase before.
  std::optional<double> wait{};

  bool operator==(const PlannedPhase&) const = default;
  [[nodiscard]] std::vector<AgentId> agents() const;
  [[nodiscard]] bool is_led_as(const PlannedPhase& other) const {
    return gain == other.gain && agents() == other.agents();
  }
  [[nodiscard]] double path_steps() const { return path.empty() ? 0 : path.back().steps; }
  /// A leader's input that many steps after the start.
  [[nodiscard]] Vector input_of(const PlannedLeader& leader, double steps) const;
  /// In degrees, that many steps after the start.
  [[nodiscard]] double turn_at(double steps) const;
  /// The two points of the path that it is between then, or none.
  [[nodiscard]] std::span<const PlannedWaypoint> leg_at(double steps) const;
  /// Without a path, and with the turn and the inputs of that moment: by default those that it ends on.
  [[nodiscard]] PlannedPhase held(double steps = std::numeric_limits<double>::infinity()) const;
  /// Null for a follower.
  [[nodiscard]] const PlannedLeader* find(AgentId agent) const;
};

struct PlannedEvent {
  Step at = 0;
  FaultKind kind = FaultKind::crash;
  AgentId agent = 0;  ///< For a link, its target.
  LinkId link = 0;
  AgentId source = 0;  ///< Of the link.
  Value state{};
  std::optional<double> value{};
};

/// When each entry of a Schedule holds.
struct SwitchTimes {
  std::vector<Step> starts{};
  Step repeat = 0;  ///< 0 for never.

  [[nodiscard]] std::size_t entry_at(Step step) const;
};

/// The weight that one entry of a Schedule gives to a link into an agent.
struct ScheduledWeight {
  std::uint32_t entry = 0;
  std::uint32_t slot = 0;  ///< Among the agent's sources.
  double weight = 0;
};

class Map;
struct SteppedPlant;

/// A scenario that is known to work, in steps and ids.
struct Plan {
  Scenario scenario;    ///< With every default resolved, and only the agents that are kept.
  AgentSettings rules;  ///< Its ticks are steps.
  int dimension = 1;
  Step steps = 0;
  std::vector<PlannedPhase> phases;
  std::vector<PlannedEvent> events;  ///< In order of time.
  Mask records_tempo;
  Balance balance;
  Eigen::MatrixXd initial;  ///< One column an agent.
  Eigen::MatrixXd offsets;
  Step blind_steps = 0;              ///< How old the newest position of a neighbor that runs can be.
  std::shared_ptr<const Map> map{};  ///< The library's own: the surroundings, made ready for routes. Null without any.
  std::shared_ptr<const SteppedPlant> stepped_plant{};  ///< The library's own too. Null without a plant.
  SwitchTimes switch_times{};
  /// For each agent, in the order of the entries. A link that an entry leaves out is off. Empty without a schedule.
  std::vector<std::vector<ScheduledWeight>> scheduled_weights{};
  Step heartbeat_steps = 0;            ///< `send.every`, or 0.
  Step brisk_steps = 0;                ///< What `blind_steps` would be if all spoke in every step.
  double tolerance = 0;                ///< For settling.
  bool has_default_selection = false;  ///< The user has asked for no rule, so none may change the resting point.

  [[nodiscard]] const Network& network() const { return scenario.network; }
  [[nodiscard]] const Graph& graph() const { return scenario.network.graph; }
  /// Whether states are positions that decide who hears whom.
  [[nodiscard]] bool has_positions() const { return scenario.range || scenario.spacing || scenario.body; }
  /// Whether the states follow a matrix, which the figures of the paper assume.
  [[nodiscard]] bool is_linear() const {
    return !scenario.range && !scenario.max_speed && scenario.law == Law::paper && !scenario.plant &&
           scenario.schedule.entries.empty();
  }
  /// The scenario's unit of time for one step.
  [[nodiscard]] double step_length() const { return counts_seconds() ? rules.step : 1; }
  /// Otherwise it counts rounds.
  [[nodiscard]] bool counts_seconds() const { return rules.dynamics == Dynamics::continuous || scenario.body; }
  /// For those that name a unit of time after the model.
  [[nodiscard]] Dynamics unit_of_time() const { return counts_seconds() ? Dynamics::continuous : Dynamics::discrete; }
  [[nodiscard]] double time_of(Step step) const;
  /// The first step at or after `time`.
  [[nodiscard]] Step step_of(double time) const;
  /// Whether the states after this many steps belong in states.csv, even if the run goes on.
  [[nodiscard]] bool records_states_at(Step step) const;
  /// As PlannedPhase::held, but with the inputs moved on by a plant's A.
  [[nodiscard]] PlannedPhase held(const PlannedPhase& phase, double steps) const;
  /// In names and times again.
  [[nodiscard]] Phase described(const PlannedPhase& phase) const;
  /// One column an agent: before the turn, and turned as it is that many steps after the phase's start.
  [[nodiscard]] Eigen::Map<const Eigen::MatrixXd> offsets_of(const PlannedPhase& phase) const;
  [[nodiscard]] Eigen::MatrixXd turned_offsets(const PlannedPhase& phase, double steps = 0) const;
  [[nodiscard]] Plant plant_of(const PlannedPhase& phase) const;
};

/// Throws InputError, naming the setting, its value and a remedy.
[[nodiscard]] Plan make_plan(Scenario scenario);

/// What a scenario without a duration does. A live one always goes on until it is told to end.
enum class Ending : std::uint8_t {
  by_duration,   ///< It is refused.
  when_told,     ///< It goes on.
  when_settled,  ///< It runs until it has settled, if it can be expected to, and otherwise for a usual time.
  as_stored,     ///< It has run already, so nothing is refused that only a new run has to avoid.
};
[[nodiscard]] Plan make_plan(Scenario scenario, Ending ending);

/// Checks one more phase against a plan, for a switch while it runs. The caller sets its `at`.
[[nodiscard]] PlannedPhase plan_phase(const Plan& plan, const Phase& phase);

[[nodiscard]] Vector to_vector(const Value& value);

}  // namespace lento
