#pragma once

#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/robot/doubt.hpp"
#include "runtime/ros2/robot/fleet_clock.hpp"

namespace lento::ros2 {

/// The other robots that one robot hears: with a range or a spacing all, and else its sources and listeners.
/// With `send`, it takes their news only while its controller is interested. Its times are steady ones.
class Peers {
 public:
  /// `fleet` and `transport` must outlive it.
  Peers(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify);

  /// Once a cycle. `own` is null while the robot does not know where it is.
  void listen(Nanoseconds now, FleetClock& clock, const Vector* own);
  /// Hands over the newest packet from each robot since the last call.
  void pass_on_to(Controller& controller);
  /// After each step.
  void follow_interest_of(const Controller& controller);
  /// Somebody has looked: those of these robots that are still missing stand still, and out of the way.
  void excuse(std::span<const AgentId> robots);
  void check_health();

  /// Nothing if what the robot hears of the others can be driven on.
  [[nodiscard]] std::optional<Doubt> doubt() const;
  /// Nothing unless another seemed to be where this robot is when they first heard each other, and still does.
  [[nodiscard]] std::optional<Doubt> doubt_of_origin() const;
  [[nodiscard]] bool misses_some() const;
  /// Since when the robot has heard somebody without a break.
  [[nodiscard]] std::optional<Nanoseconds> in_touch_since() const { return in_touch_since_; }

 private:
  enum class Whereabouts : std::uint8_t { unheard, known, lost };

  struct Peer {
    AgentId agent;
    bool is_for_controller;
    Topic topic;
    std::optional<Topic> news{};
    Nanoseconds interesting_at = 0;
    Bytes newest{};
    Nanoseconds newest_sent_at = 0;
    std::optional<Nanoseconds> heard_at{};
    Nanoseconds delay = 0;  ///< How late its last message was.
    Whereabouts whereabouts = Whereabouts::unheard;
    bool is_excused = false;
    bool was_apart = false;  ///< The two have been apart since both last found their poses.
    bool is_at_same_point = false;
    bool was_rejected = false;
  };

  [[nodiscard]] bool is_alone() const { return has_heard_anybody_ && !in_touch_since_; }
  [[nodiscard]] bool is_heard(const Peer& peer) const;
  [[nodiscard]] bool is_current(const Peer& peer) const;
  [[nodiscard]] std::vector<AgentId> robots_where(const std::function<bool(const Peer&)>& holds) const;
  [[nodiscard]] std::optional<Doubt> doubt_of_missing(Whereabouts kind) const;
  void notice_silence();
  void take_from(Peer& peer, Topic& topic, FleetClock& clock, const Vector* own);
  void hear(Peer& peer, const Message& message, FleetClock& clock, const Vector* own);

  const FleetPlan& fleet_;
  Transport& transport_;
  Nanoseconds timeout_;
  Notify notify_;
  std::vector<Peer> peers_;
  Nanoseconds now_ = 0;
  std::optional<Nanoseconds> in_touch_since_;
  bool has_heard_anybody_ = false;
};

}  // namespace lento::ros2
