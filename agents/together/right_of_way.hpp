#pragma once

#include "agents/map/navigator.hpp"
#include "agents/together/step_aside.hpp"
#include "agents/together/tries.hpp"

namespace lento {

/// Has bodies take turns where walls leave no room to pass, after priority inheritance (PIBT; Okumura, Machida, Défago
/// and Tamura). It only changes where a body wishes to go. Its times are those of Headway.
class RightOfWay {
 public:
  struct Goal {
    Flat place;
    bool is_kept_up_with = false;  ///< It travels, and is in sight.
    bool is_blocked = false;
  };

  explicit RightOfWay(SenderId id) : id_(id) {}
  void restart() { *this = RightOfWay(id_); }

  /// Once a step, after the navigator has aimed. Returns where to go in place of that, if the body has to give way or
  /// has given up.
  [[nodiscard]] std::optional<Flat> decide(const Scene& scene, const Navigator& navigator, const Headway& headway,
                                           const Goal& goal, Ticks now);

  /// What the body asks of the others, from that position.
  [[nodiscard]] detail::Request request(const Flat& from) const {
    return told_.since == detail::Rank::none ? detail::Request() : lane_.as_request(told_, from);
  }
  /// Nothing unless it has a rank, and goes its own way.
  [[nodiscard]] std::optional<Queueing> queueing() const;
  /// Whether it takes turns with others, or has given that up.
  [[nodiscard]] bool holds_back() const { return has_rank() || aside_ || has_given_up(); }
  /// Since when it has asked for way in vain, or `never`.
  [[nodiscard]] Ticks asked_at() const { return asked_at_; }

 private:
  static constexpr std::size_t most_winners = 16;  ///< More lanes than that do not fit round one body.

  [[nodiscard]] bool has_rank() const { return own_.since != detail::Rank::none; }
  [[nodiscard]] bool has_given_up() const { return (tries_.are_spent() || is_near_enough_) && !has_rank(); }
  [[nodiscard]] bool is_same_side(const detail::Rank& rank) const {
    return rank.since == own_.since && rank.asker == own_.asker;
  }
  void go_to_the_back();
  void renew_rank(const Scene& scene, const Headway& headway, const Goal& goal, Ticks now);
  /// Nothing unless the neighbor has a better rank.
  [[nodiscard]] std::optional<Winner> better_one(const Scene& scene, const Neighbor& neighbor) const;
  void join_those_ahead(const Scene& scene, const Headway& headway);
  [[nodiscard]] bool must_give_way_to(const Winner& winner, const Scene& scene, const Headway& headway) const;
  void give_way(const Scene& scene, const FreeSpace& space, std::span<const Winner> winners);

  SenderId id_;
  detail::Rank own_;   ///< The one that it has asked with, or has taken from one that it follows.
  detail::Rank told_;  ///< That, or the one for which it gives way.
  Lane lane_{};
  Ticks asked_at_ = never;
  Ticks spent_ = never;   ///< It takes no rank that is this old, since one such has got it nowhere.
  bool follows_ = false;  ///< Another of its side is near that has a better rank.
  double first_in_vain_for_ = 0;
  double in_the_open_for_ = 0;

  std::optional<Flat> aside_;
  double aside_for_ = 0;
  double pause_left_ = 0;
  Tries tries_;
  bool is_near_enough_ = false;  ///< It has no way to its place, and others are between it and the nearest point.
};

}  // namespace lento
