#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "runtime/actors/reports.hpp"

namespace lento {

/// The log queue of one crew: each agent writes its own line of a block's report, and reads nobody else's.
/// Only granted blocks can be opened, which is what bounds the queue and how far any agent runs ahead.
/// Every method may be called from any thread.
class Ledger {
 public:
  Ledger(const RunSettings& settings, Seat seat, std::size_t agents)
      : settings_(settings), seat_(seat), agents_(agents) {}

  /// Room for an agent's states in the block that starts at `first_step`. Empty if the agent has to wait: for a grant,
  /// which will name it, or for a newer timetable than its own, which is on the way.
  [[nodiscard]] std::span<double> open(std::uint32_t index, Step first_step, const Timetable* timetable);

  void note(Step first_step, std::span<const Observation> observations);

  /// Returns the block's report to the last agent that closes it.
  [[nodiscard]] std::optional<Report> close(Step first_step);

  /// Call it before granting the blocks that a new timetable governs.
  void require(const Timetable* timetable);

  /// Returns the agents that were waiting.
  [[nodiscard]] std::vector<std::uint32_t> grant(Step until);

 private:
  struct Page {
    Report report;
    std::size_t closed = 0;
  };

  RunSettings settings_;
  Seat seat_;
  std::size_t agents_;
  std::mutex mutex_;
  Step until_ = 0;
  const Timetable* timetable_ = nullptr;
  std::map<Step, Page> pages_;
  std::vector<std::uint32_t> waiting_;
};

}  // namespace lento
