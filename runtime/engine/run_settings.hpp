#pragma once

#include <memory>

#include "agents/map/map.hpp"
#include "agents/motion/limits.hpp"
#include "agents/speaker.hpp"
#include "agents/trackers/stepped_plant.hpp"
#include <lento/agents/message.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// What all hosts of a run share.
struct RunSettings {
  AgentSettings rules;
  Timing timing = Timing::rounds;
  Radio radio;
  std::uint64_t seed = 0;
  std::uint32_t dimension = 1;
  Step steps = 0;
  Step block_steps = 1;  ///< Of the log.
  std::int64_t period_nanoseconds = 0;
  MotionLimits motion{};
  bool links_anyone = false;
  double repeat = 0;  ///< The chance that a message comes again a step later. Only tests ask for that.
  Law law = Law::paper;
  std::shared_ptr<const Map> map{};
  std::vector<Obstacle> unmapped{};
  std::optional<SteppedPlant> plant{};
  Noise noise{};  ///< That of the process is for one step.
  double quantum = 0;
  SwitchTimes switch_times{};
  double step_length = 1;
  Sending sending{};

  /// For each agent: its state, and with a body its estimate.
  [[nodiscard]] std::uint32_t logged_numbers() const { return motion.has_bodies ? 2 * dimension : dimension; }
};

/// A body looks round once in this many steps.
inline constexpr Step steps_between_scans = 4;

/// From this many on, memory counts, and a step takes so long that saving it costs no time.
inline constexpr AgentId many_agents = 30'000;

/// Whether actors run only a little ahead of the log. The further they do, the more of them may come into range
/// meanwhile, and the more letters and states are on their way.
[[nodiscard]] bool stays_close_to_log(const Plan& plan);

/// A run's ticks are its steps.
[[nodiscard]] RunSettings settings_of(const Plan& plan);

/// What `own` lacks for such a run, as in "a rule of one's own". Empty if nothing.
[[nodiscard]] std::string missing_code(Selection selection, Law law, const OwnCode& own);
/// Throws InputError for what a stored folder may hold but cannot be run: code of one's own that is missing, unless
/// workers bring it, and coordinates so large that rounding breaks the spacing.
void require_runnable(const Plan& plan, bool workers_bring_code = false);

/// All that one agent is told of a plan.
struct AgentSetup {
  AgentId id = 0;
  LinkId first_link = 0;  ///< Numbers its links, for the radio's draws and for Order::selected.
  std::vector<SenderId> sources{};
  std::vector<double> weights{};
  Value state{};
  Value offset{};
  std::vector<PlannedEvent> events{};  ///< Those that hit this agent or a link into it.
  bool records_tempo = false;
  Abilities abilities{};
  double heading = 0;
  double turn = 0;  ///< Of the formation, in radians.
  double sight = 0;
  std::vector<ScheduledWeight> scheduled_weights{};  ///< In the order of the schedule's entries.
};

/// For `agents`, which are in order, and start from `states` in that phase.
[[nodiscard]] std::vector<AgentSetup> setups_of(const Plan& plan, std::span<const AgentId> agents,
                                                const Eigen::MatrixXd& states, const PlannedPhase& phase);

}  // namespace lento
