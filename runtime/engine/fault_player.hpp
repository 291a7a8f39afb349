#pragma once

#include <set>

#include "agents/stages.hpp"
#include "runtime/base/random.hpp"
#include "runtime/engine/letter.hpp"
#include "runtime/engine/link_switch.hpp"
#include "runtime/engine/run_settings.hpp"

namespace lento {

/// Plays one agent's faults: its crashes and lies, noise, a radio that loses, delays and cuts, and links that come and
/// go. Each draw is a hash of seed, link and round, so it does not depend on threads.
class FaultPlayer {
 public:
  /// `settings` must outlive it.
  FaultPlayer(const RunSettings& settings, const AgentSetup& setup);

  [[nodiscard]] static bool is_needed(const RunSettings& settings, const AgentSetup& setup);

  void play_events(Step now, detail::Stages& stages);
  /// Holds the letter back until it is due, unless it is lost or out of reach.
  void take(Letter letter, Step now, const detail::Stages& stages);
  /// Returns how many messages the agent has heard.
  [[nodiscard]] std::uint32_t deliver(Step now, detail::Stages& stages);
  /// Those that the law goes by in this step. Empty without a schedule.
  [[nodiscard]] std::span<double> weights() { return switch_.weights(); }
  /// Gives a leader's input as the leader hears it.
  [[nodiscard]] Vector heard_input(const Vector& input, Step now) const;
  /// After a step from the state `before`.
  void disturb(Step now, const Vector& before, detail::Stages& stages) const;
  /// Makes the agent's message what goes out.
  void distort(Message& message, const Agent& agent) const;

  [[nodiscard]] bool is_crashed() const { return is_crashed_; }
  /// Whether it plays nothing until its next event, but crashes and cuts that last.
  [[nodiscard]] bool is_calm() const;
  [[nodiscard]] bool skips(Step now) const;

 private:
  struct Held {
    Step due = 0;
    Letter letter;
    double weight = 0;  ///< Of the link, if there is one.
  };

  [[nodiscard]] Vector noise(double deviation, Purpose purpose, std::uint64_t key, std::uint64_t round) const;

  const RunSettings& settings_;
  AgentId id_;
  LinkId first_link_;
  std::vector<PlannedEvent> events_;
  LinkSwitch switch_;
  Value stuck_at_;  ///< Empty unless it is stuck.
  const PlannedEvent* lie_ = nullptr;
  std::size_t next_event_ = 0;
  std::vector<Held> held_;
  std::set<AgentId> cut_;
  bool is_crashed_ = false;
};

}  // namespace lento
