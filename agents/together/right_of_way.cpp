#include "agents/together/right_of_way.hpp"

namespace lento {
namespace {

using detail::Rank;

bool is_near_a_wall(const Scene& scene) {
  constexpr double near_spacings = 1.25;  // Nobody fits between it and the wall then.
  const Segment here{scene.own.steady_ahead(), scene.own.steady_ahead()};
  const double near = near_spacings * scene.limits.spacing + 2 * scene.limits.own.pose_error;
  bool is_near = std::ranges::any_of(
      scene.obstacles, [&](const Obstacle& obstacle) { return gap_to(obstacle, here.from.head<2>()) < near; });
  visit_sides(scene, here, [&](const Point&, double distance) { is_near = is_near || distance < near; });
  return is_near;
}

enum class Meeting : std::uint8_t { apart, alike, across, against };

/// By how far the lane gets along the winner's, while it is within that.
Meeting meeting_of(const Lane& own, const Winner& winner) {
  constexpr double alike_cosine = 0.5;
  constexpr double against_cosine = -0.3;  // Nearer to a right angle, since two that meet head on must not go on.
  const Flat* first = nullptr;
  double first_along = 0;
  double gained = 0;
  double gone = 0;
  for (const Flat& point : own.points) {
    const Lane::Foot foot = winner.lane.foot_of(point);
    if (foot.gap >= winner.width) continue;
    if (first == nullptr) {
      first = &point;
      first_along = foot.along;
    }
    gained = foot.along - first_along;
    gone = (point - *first).norm();
  }
  if (first == nullptr) return Meeting::apart;
  // Where the lanes only touch, it is the one behind or it crosses.
  if (gone == 0) return own.direction().dot(winner.lane.direction()) > alike_cosine ? Meeting::alike : Meeting::across;
  if (gained < against_cosine * gone) return Meeting::against;
  return gained > alike_cosine * gone ? Meeting::alike : Meeting::across;
}

}  // namespace

void RightOfWay::go_to_the_back() {
  spent_ = own_.since;
  own_ = {};
}

void RightOfWay::renew_rank(const Scene& scene, const Headway& headway, const Goal& goal, Ticks now) {
  constexpr double patience = 1.5;         // Setting off from rest takes less.
  constexpr double longest_turn = 20;      // A crowd that can make way has done so by then.
  constexpr double way_into_the_open = 8;  // It takes a body past those that wait at the passage's end.
  tries_.watch(scene, headway, goal.place);
  constexpr double patience_without_a_way = 6;
  is_near_enough_ = goal.is_blocked && headway.stalled_for() > patience_without_a_way;
  // Those that travel together are in one another's way all the time, and ranks would only stir them up.
  const bool wants_way = headway.held_for() >= (goal.is_kept_up_with || goal.is_blocked ? longest_turn : patience);
  if (!has_rank() && !wants_way) return;

  const double time = Headway::time_of_a_step(scene.limits);
  const bool is_walled = is_near_a_wall(scene);
  in_the_open_for_ = is_walled ? 0 : in_the_open_for_ + time;
  first_in_vain_for_ = aside_ || follows_ || headway.stalled_for() == 0 ? 0 : first_in_vain_for_ + time;
  if (has_rank() && first_in_vain_for_ > longest_turn) {
    go_to_the_back();
    tries_.note_failure();
  }
  const bool is_through =
      goal.is_kept_up_with ? headway.held_for() == 0 : in_the_open_for_ > way_into_the_open && !wants_way;
  if (headway.is_there() || is_through) own_ = {};
  if (has_rank() || !wants_way || !is_walled || has_given_up()) return;
  own_ = {now, id_};
  first_in_vain_for_ = 0;
  tries_.note_asking();
}

std::optional<Winner> RightOfWay::better_one(const Scene& scene, const Neighbor& neighbor) const {
  constexpr double width_spacings = 1.05;          // The steering's margin at half speed.
  constexpr double widest_claim_spacings = 0.125;  // A claim is wider only for a moment.
  const MotionLimits& limits = scene.limits;
  const Rank& rank = neighbor.request.rank;
  if (!neighbor.request.is_made() || neighbor.is_still || std::tie(own_, id_) < std::tie(rank, neighbor.id))
    return std::nullopt;
  if (std::abs(limits.squeezed(neighbor.claim.from - scene.own.ahead()).z()) > limits.spacing) return std::nullopt;
  return Winner{rank, Lane::of(neighbor.claim.from.head<2>(), neighbor.request),
                width_spacings * limits.spacing + 2 * limits.own.pose_error +
                    std::min(neighbor.claim.radius, widest_claim_spacings * limits.spacing)};
}

// One that has another ahead on its own lane takes a rank just after that one's, so a whole side goes through at once.
void RightOfWay::join_those_ahead(const Scene& scene, const Headway& headway) {
  follows_ = false;
  for (const Neighbor& neighbor : scene.neighbors) {
    if (neighbor.request.rank.gives_way) continue;
    const std::optional<Winner> other = better_one(scene, neighbor);
    if (!other) continue;
    follows_ = follows_ || is_same_side(other->rank);
    Rank next = other->rank;
    ++next.removes;
    if (next.since <= spent_ || next >= own_ || headway.is_there() || has_given_up()) continue;
    const Lane::Foot foot = lane_.foot_of(other->lane.points[0]);
    const bool is_ahead = foot.along > 0 && foot.gap <= other->width;
    if (!is_ahead || !other->is_hindered_at(lane_.points.back()) || meeting_of(lane_, *other) != Meeting::alike)
      continue;
    own_ = next;
    first_in_vain_for_ = in_the_open_for_ = 0;
  }
}

bool RightOfWay::must_give_way_to(const Winner& winner, const Scene& scene, const Headway& headway) const {
  constexpr std::uint16_t most_removes = 40;  // It ends a rank that two pass back and forth after its asker has gone.
  // How long the steering gets to sort it out by itself:
  constexpr double patience_with_own_side = 4;
  constexpr double patience_across = 3;
  constexpr double patience_alike = 12;
  const Rank& rank = winner.rank;
  const bool has_it_from_here = told_.gives_way && rank.gives_way && rank.since == told_.since &&
                                rank.asker == told_.asker && rank.removes >= told_.removes;
  if (has_it_from_here || (rank.gives_way && rank.removes > most_removes)) return false;
  const bool is_own_side = is_same_side(rank);
  if (is_own_side && headway.held_for() < patience_with_own_side) return false;
  const Meeting meeting = meeting_of(lane_, winner);
  if (meeting == Meeting::against) return true;
  if (meeting == Meeting::apart || is_own_side) return false;

  const Lane::Foot foot = winner.lane.foot_of(lane_.points[0]);
  const bool is_in_lane = foot.along > 0 && foot.gap < winner.width;
  if (aside_) return meeting == Meeting::across || is_in_lane;
  const double patience = meeting == Meeting::across ? patience_across : patience_alike;
  const bool stays = headway.is_there() || headway.held_for() > patience || has_given_up();
  return stays && (meeting == Meeting::across ? foot.along > 0 : is_in_lane) && is_near_a_wall(scene);
}

void RightOfWay::give_way(const Scene& scene, const FreeSpace& space, std::span<const Winner> winners) {
  constexpr double time_between_choices = 0.5;
  constexpr double pause = 1;  // The next of the winner's side may not have been heard yet.
  const Flat here = lane_.points[0];
  pause_left_ = pause;
  aside_for_ += Headway::time_of_a_step(scene.limits);
  if (!aside_ || aside_for_ > time_between_choices) {
    const bool hinders = std::ranges::any_of(winners, [&](const Winner& one) { return one.is_hindered_at(here); });
    aside_ = hinders ? step_aside(scene, space, winners, here, aside_) : here;
    aside_for_ = 0;
  }
  lane_ = Lane::straight(here, *aside_);
  told_ = std::ranges::min(winners, {}, &Winner::rank).rank;
  // A rank that has come to both sides of a passage settles nothing, so the loser gives it up.
  if (!told_.gives_way && is_same_side(told_)) go_to_the_back();
  told_.removes = told_.gives_way ? static_cast<std::uint16_t>(told_.removes + 1) : 0;
  told_.gives_way = true;
}

std::optional<Flat> RightOfWay::decide(const Scene& scene, const Navigator& navigator, const Headway& headway,
                                       const Goal& goal, Ticks now) {
  constexpr double lane_spacings = 5;  // A little farther than a body is heard.
  renew_rank(scene, headway, goal, now);
  if (headway.stalled_for() == 0 || aside_) asked_at_ = never;
  if (asked_at_ == never && has_rank()) asked_at_ = now;
  const auto asks = [](const Neighbor& neighbor) { return neighbor.request.is_made(); };
  if (!has_rank() && !aside_ && !has_given_up() && std::ranges::none_of(scene.neighbors, asks)) {
    told_ = {};
    return std::nullopt;
  }

  lane_ = navigator.lane(scene.own.steady_ahead().head<2>(), lane_spacings * scene.limits.spacing);
  if (!goal.is_kept_up_with || aside_) join_those_ahead(scene, headway);
  std::array<Winner, most_winners> winners;
  std::size_t count = 0;
  for (const Neighbor& neighbor : scene.neighbors) {
    const std::optional<Winner> winner = better_one(scene, neighbor);
    if (winner && count < most_winners && must_give_way_to(*winner, scene, headway)) winners.at(count++) = *winner;
  }
  if (count > 0) {
    give_way(scene, navigator.space(), {winners.data(), count});
    return aside_;
  }

  pause_left_ -= Headway::time_of_a_step(scene.limits);
  if (pause_left_ <= 0) aside_.reset();
  told_ = aside_ ? Rank() : own_;
  // One that has no way goes on until it is next to the other. One that has failed keeps clear of the passage.
  constexpr double next_to_spacings = 1.5;
  const double reach = is_near_enough_ ? next_to_spacings * scene.limits.spacing : HUGE_VAL;
  const auto is_in_way = [&](const Neighbor& one) {
    const Lane::Foot foot = lane_.foot_of(one.claim.from.head<2>());
    return foot.along > 0 && foot.gap < scene.limits.spacing &&
           scene.limits.squeezed(one.claim.from - scene.own.steady_ahead()).norm() < reach;
  };
  const bool rests = has_given_up() && !headway.is_there() && std::ranges::any_of(scene.neighbors, is_in_way);
  return rests && !aside_ ? lane_.points[0] : aside_;
}

std::optional<Queueing> RightOfWay::queueing() const {
  constexpr double whole_bend_sine = 0.2;  // A lane that bends by less may be straight but for its stops.
  if (told_.since == Rank::none || told_.gives_way) return std::nullopt;
  const Flat first = (lane_.points[1] - lane_.points[0]).normalized();
  const Flat whole = lane_.direction();
  const double sine = first.x() * whole.y() - first.y() * whole.x();
  return Queueing{{first.x(), first.y(), 0}, std::clamp(sine / whole_bend_sine, -1.0, 1.0)};
}

}  // namespace lento
