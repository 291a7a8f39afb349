#pragma once

#include <optional>

#include "runtime/actors/agent/inbox.hpp"
#include "runtime/actors/reports.hpp"
#include <lento/agents/agent.hpp>

namespace lento {

/// An agent's surroundings in a run: it passes on the timetable, plays the faults, and notes what the agent does.
/// It is the same in every timing, and knows nothing of threads or clocks.
class Host {
 public:
  /// `settings` must outlive the host.
  Host(const RunSettings& settings, const AgentSetup& setup, Step first_step);

  /// The step that `advance` takes next.
  [[nodiscard]] Step step() const { return step_; }
  [[nodiscard]] AgentId id() const { return id_; }
  [[nodiscard]] std::size_t sources() const { return agent_.sources().size(); }
  [[nodiscard]] const Agent& agent() const { return agent_; }

  /// Takes one step with the letters that have arrived, adds to `observations`, and returns whether the agent has a
  /// message to send. `lateness_seconds` is for live runs, where a step that is a whole period late is left out.
  bool advance(const Timetable& timetable, std::span<const Letter> letters, std::optional<double> lateness_seconds,
               std::vector<Observation>& observations);

 private:
  /// What the supervisor is told of a link when it changes.
  struct LinkState {
    bool kept = true;
    bool silent = false;
  };
  /// What only runs with faults need.
  struct Mishaps {
    struct Held {
      Step due = 0;
      Letter letter;
    };
    std::vector<PlannedEvent> events;  ///< The next one last.
    std::vector<Held> held;
    Mask cut;  ///< By slot.
    Vector offset;
  };

  void play_events();
  void follow(const Timetable& timetable);
  void deliver(std::span<const Letter> letters);
  [[nodiscard]] bool skips_step() const;
  [[nodiscard]] Observation observation(Observation::Kind kind, std::uint32_t subject, double value = 0) const;
  void note_links(std::span<const LinkState> before, bool stepped, std::vector<Observation>& observations);
  void note_standing(std::vector<Observation>& observations);

  const RunSettings* settings_;
  Agent agent_;
  std::unique_ptr<Mishaps> mishaps_;
  Step step_;
  std::uint32_t order_serial_ = 0;
  AgentId id_;
  LinkId first_link_;
  Observation::Kind standing_ = Observation::Kind::measuring;
  bool records_tempo_;
  bool crashed_ = false;
  bool cut_off_ = false;
};

}  // namespace lento
