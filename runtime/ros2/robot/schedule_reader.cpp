#include <fmt/format.h>

#include "runtime/ros2/robot/schedule_reader.hpp"

namespace lento::ros2 {

ScheduleReader::ScheduleReader(const FleetPlan& fleet, Transport& transport, Notify notify)
    : plan_(fleet.plan),
      notify_(std::move(notify)),
      heard_(text_topic(transport, fleet.shared_topic("schedule"), Direction::read, Delivery::latched)),
      copies_(text_topic(transport, fleet.shared_topic("schedule"), Direction::write, Delivery::latched)),
      in_use_(plan_),
      spare_(plan_),
      chore_(transport.repeat([this] { read(); })) {}

LeaderSchedule& ScheduleReader::newest() {
  const std::lock_guard lock(mutex_);
  if (spare_.count > in_use_.count) std::swap(spare_, in_use_);
  return in_use_;
}

void ScheduleReader::read() {
  try {
    while (const auto text = heard_.take<std::string>()) {
      if (LeaderSchedule::count_of(heard_.name(), *text) <= highest_count_) continue;
      LeaderSchedule schedule(plan_, heard_.name(), *text);
      highest_count_ = schedule.count;
      copies_.write(*text);  // So that a robot that restarts gets it even if the supervisor is gone.
      const std::lock_guard lock(mutex_);
      std::swap(spare_, schedule);
    }
  } catch (const std::exception& error) {
    notify_(Level::warning, fmt::format("a schedule is ignored: {}", error.what()));
  }
}

}  // namespace lento::ros2
