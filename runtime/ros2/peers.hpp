#pragma once

#include "runtime/engine/letter.hpp"
#include "runtime/ros2/fleet_clock.hpp"
#include "runtime/ros2/fleet_plan.hpp"

namespace lento::ros2 {

/// The other robots that one robot hears: with a range or a spacing all, and else its sources and listeners.
/// Its times are steady ones.
class Peers {
 public:
  /// `fleet` must outlive it.
  Peers(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify);

  /// Once a cycle. `own` is null while the robot does not know where it is.
  void listen(Nanoseconds now, FleetClock& clock, const Vector* own);
  /// For the host: the newest from each since the last call.
  [[nodiscard]] std::vector<Letter> take_letters();
  /// Somebody has read what the node `said`, and has looked: those that it names stand still, and out of the way.
  void excuse_missing(std::string_view said);
  void check_health();

  /// Empty if what it hears of the others can be driven on.
  [[nodiscard]] std::string doubt() const;
  /// Empty unless one seemed to be where this robot is when they first heard each other, and still does.
  [[nodiscard]] std::string doubt_of_origin() const;
  [[nodiscard]] bool misses_some() const;
  /// Since when it has heard somebody without a break.
  [[nodiscard]] std::optional<Nanoseconds> in_touch_since() const { return in_touch_since_; }

 private:
  enum class Whereabouts : std::uint8_t { unheard, known, lost };

  struct Peer {
    AgentId agent;
    bool is_for_host;
    Topic topic;
    SharedMessage newest{};
    std::optional<Nanoseconds> heard_at{};
    Nanoseconds delay = 0;  ///< Of its last message.
    Whereabouts whereabouts = Whereabouts::unheard;
    bool is_excused = false;
    bool was_apart = false;  ///< Since both last found their poses.
    bool is_at_same_point = false;
    bool was_rejected = false;
  };

  [[nodiscard]] bool is_alone() const { return has_heard_anybody_ && !in_touch_since_; }
  [[nodiscard]] bool is_heard(const Peer& peer) const;
  [[nodiscard]] bool is_current(const Peer& peer) const;
  [[nodiscard]] std::string names_of(const std::function<bool(const Peer&)>& counts) const;
  [[nodiscard]] std::string doubt_of_missing(Whereabouts kind) const;
  void notice_silence();
  void hear(Peer& peer, const Message& message, FleetClock& clock, const Vector* own);

  const FleetPlan& fleet_;
  Nanoseconds timeout_;
  Notify notify_;
  std::vector<Peer> peers_;
  Nanoseconds now_ = 0;
  std::optional<Nanoseconds> in_touch_since_;
  bool has_heard_anybody_ = false;
};

}  // namespace lento::ros2
