#pragma once

#include <memory>

#include "agents/motion/motion.hpp"
#include "runtime/engine/observation.hpp"
#include "runtime/engine/radio.hpp"
#include "runtime/engine/timetable.hpp"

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
  Ticks ticks_per_step = 1;
  MotionLimits motion{};
  bool links_anyone = false;
};

[[nodiscard]] RunSettings settings_of(const Plan& plan);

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
};

/// For `agents`, which are in order, and start from `states`.
[[nodiscard]] std::vector<AgentSetup> setups_of(const Plan& plan, std::span<const AgentId> agents,
                                                const Eigen::MatrixXd& states);

/// What goes into a step.
struct Moment {
  Ticks now;
  const Order& order;
  std::span<const Letter> letters;
  std::optional<double> lateness_seconds{};  ///< When live: a step that is a whole period late is left out.
  const Vector* measured = nullptr;          ///< A robot's state.
};

/// What comes out of it.
struct Effects {
  Envelope message;  ///< For every listener. Empty if the agent did not step.
  Vector change;     ///< What a robot should move by.
  std::vector<Observation> observations;
};

/// An agent's surroundings, in an actor, on a robot and in a test: it passes the orders on, plays the faults, and
/// notes what the agent does.
class Host {
 public:
  /// `settings` must outlive the host.
  Host(const RunSettings& settings, const AgentSetup& setup);

  [[nodiscard]] Effects step(const Moment& moment);

  [[nodiscard]] Envelope message() const { return Envelope(motion_ ? motion_->message(agent_) : agent_.message()); }
  /// Null unless the run limits motion.
  [[nodiscard]] const detail::Motion* motion() const { return motion_.get(); }
  [[nodiscard]] AgentId id() const { return id_; }
  [[nodiscard]] const Agent& agent() const { return agent_; }
  [[nodiscard]] const RunSettings& settings() const { return *settings_; }

 private:
  struct LinkState {
    SenderId id = 0;
    bool kept = true;
    bool silent = false;
  };
  /// What only runs with faults need.
  struct FaultState {
    std::size_t next_event = 0;
    Reception reception;
    AgentSetup setup;  ///< For a restart.
  };

  void start_motion(const AgentSetup& setup);
  void play_events(Ticks now);
  void follow(const Order& order, Ticks now);
  void deliver(std::span<const Letter> letters, Ticks now);
  void deliver_by_position(std::span<const Letter> letters, Ticks now);
  void receive(const Heard& heard);
  [[nodiscard]] bool skips_step(Ticks now) const;
  void note_links(std::span<const LinkState> before, Effects& effects) const;
  void note_agent(Effects& effects);

  const RunSettings* settings_;
  Agent agent_;
  std::unique_ptr<FaultState> faults_;
  std::unique_ptr<detail::Motion> motion_;
  AgentId id_;
  LinkId first_link_;
  Observation::Kind stage_ = Observation::Kind::measuring;
  bool records_tempo_;
  bool crashed_ = false;
  bool cut_off_ = false;
  bool jammed_ = false;
};

}  // namespace lento
