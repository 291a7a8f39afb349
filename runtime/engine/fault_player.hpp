#pragma once

#include <set>

#include "agents/stages.hpp"
#include "runtime/engine/letter.hpp"
#include "runtime/engine/run_settings.hpp"

namespace lento {

/// Plays one agent's faults: its crashes, and a radio that loses, delays and cuts. Each draw is a hash of seed, link
/// and round, so it does not depend on threads.
class FaultPlayer {
 public:
  /// `settings` must outlive it.
  FaultPlayer(const RunSettings& settings, const AgentSetup& setup)
      : settings_(settings), id_(setup.id), first_link_(setup.first_link), events_(setup.events) {}

  void play_events(Step now, detail::Stages& stages);
  /// Holds the letter back until it is due, unless it is lost or out of reach.
  void take(Letter letter, Step now, const detail::Stages& stages);
  void deliver(Step now, detail::Stages& stages);

  [[nodiscard]] bool is_crashed() const { return is_crashed_; }
  [[nodiscard]] bool skips(Step now) const;

 private:
  struct Held {
    Step due = 0;
    Letter letter;
    std::optional<double> link;
  };

  const RunSettings& settings_;
  AgentId id_;
  LinkId first_link_;
  std::vector<PlannedEvent> events_;
  std::size_t next_event_ = 0;
  std::vector<Held> held_;
  std::set<AgentId> cut_;
  bool is_crashed_ = false;
};

}  // namespace lento
