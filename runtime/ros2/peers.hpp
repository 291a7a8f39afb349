#pragma once

#include "runtime/engine/letter.hpp"
#include "runtime/ros2/fleet_plan.hpp"
#include "runtime/ros2/topic.hpp"

namespace lento::ros2 {

/// The other robots that one robot hears: with a range or a spacing all, and else its sources and listeners.
class Peers {
 public:
  /// `fleet` must outlive it.
  Peers(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify);

  /// The letters for the host. `own` is null while the robot does not know where it is.
  [[nodiscard]] std::vector<Letter> listen(Nanoseconds now, const Vector* own);
  void check_health();

  /// One that seemed to be where this robot is when they first heard each other, and still does.
  [[nodiscard]] std::optional<AgentId> at_same_point() const;
  [[nodiscard]] std::vector<AgentId> unheard() const;
  [[nodiscard]] std::optional<Nanoseconds> first_heard_at() const { return first_heard_at_; }

 private:
  struct Peer {
    AgentId agent;
    bool is_for_host;
    Topic topic;
    std::optional<Nanoseconds> heard_at{};
    bool was_apart = false;  ///< Since both last found their poses.
    bool is_at_same_point = false;
    bool was_rejected = false;
  };

  const FleetPlan& fleet_;
  Notify notify_;
  std::vector<Peer> peers_;
  std::optional<Nanoseconds> first_heard_at_;
};

}  // namespace lento::ros2
