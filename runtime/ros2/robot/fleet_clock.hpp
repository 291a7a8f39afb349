#pragma once

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// The time that robots share, for their messages and the schedule. A robot that starts takes it from the first that
/// it hears, or else from its own clock. From then on it runs steadily, whatever is done to that clock, and only ever
/// catches up with a robot that is ahead. So all agree, and a message that looks old is old.
class FleetClock {
 public:
  /// `transport` must outlive it. A clock that is off by less than `harmless` is not worth a word. A robot may be
  /// `quiet` for that long.
  FleetClock(Transport& transport, Nanoseconds harmless, Nanoseconds quiet, Notify notify);

  /// Once a cycle.
  void update();
  void hear(const std::string& robot, Nanoseconds sent_at);

  /// Nothing at first, while it listens for a fleet that has its time already.
  [[nodiscard]] std::optional<Nanoseconds> time_at(Nanoseconds steady) const;

 private:
  /// A robot whose messages come from the future.
  struct Lead {
    std::string robot;
    Nanoseconds least = 0;
    Nanoseconds since = 0;
    Nanoseconds heard_at = 0;
  };

  void take_time_of(const std::string& robot, Nanoseconds ahead);

  Transport& transport_;
  Nanoseconds harmless_;
  Nanoseconds quiet_;
  Notify notify_;
  Nanoseconds started_at_;
  Nanoseconds own_ahead_;             ///< The machine's clock less the steady time.
  std::optional<Nanoseconds> ahead_;  ///< The fleet's time less the steady time.
  std::optional<Lead> lead_;
};

}  // namespace lento::ros2
