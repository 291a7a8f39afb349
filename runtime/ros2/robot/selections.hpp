#pragma once

#include <future>
#include <list>

#include "runtime/engine/timetable.hpp"

namespace lento::ros2 {

/// The links that Selection::eigenvector keeps. They take the whole graph to find, so another thread does that, once
/// for each set of leaders.
class Selections {
 public:
  using Solver = std::function<Mask(const PlannedPhase&)>;

  explicit Selections(Solver solver) : solver_(std::move(solver)) {}

  /// Gives `order` its links if they are known by now, and else starts to find them. Until then a robot keeps all.
  void fill(Order& order) {
    constexpr std::size_t most_kept = 16;
    if (!order.selected.empty()) return;
    const auto is_ready = [](const Entry& entry) {
      return entry.links.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    };
    const auto known = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& entry) { return entry.phase.is_led_as(order); });
    if (known != entries_.end()) {
      if (is_ready(*known)) order.selected = known->links.get();
      return;
    }
    if (entries_.size() >= most_kept && is_ready(entries_.front())) entries_.pop_front();
    entries_.push_back({order.held(), std::async(std::launch::async, solver_, order.held())});
  }

 private:
  struct Entry {
    PlannedPhase phase;
    std::shared_future<Mask> links;
  };

  Solver solver_;
  std::list<Entry> entries_;
};

}  // namespace lento::ros2
