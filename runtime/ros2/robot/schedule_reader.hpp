#pragma once

#include <mutex>

#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/fleet/leader_schedule.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// A robot's schedule. One may be long, so it is taken, parsed, passed on and freed beside the cycles.
class ScheduleReader {
 public:
  /// `fleet` and `transport` must outlive it.
  ScheduleReader(const FleetPlan& fleet, Transport& transport, Notify notify);

  /// It holds until the next call.
  [[nodiscard]] LeaderSchedule& newest();

 private:
  void read();

  const Plan& plan_;
  Notify notify_;
  Topic heard_;
  Topic copies_;
  LeaderSchedule in_use_;
  std::int64_t highest_count_ = 0;
  std::mutex mutex_;
  LeaderSchedule spare_;  ///< Under the mutex: the next one, or the one before.
  std::unique_ptr<Chore> chore_;
};

}  // namespace lento::ros2
