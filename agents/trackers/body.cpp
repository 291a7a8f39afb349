// With a body, the Agent's own state is only its place: the estimate plus its turned offset. The position is kept here.
#include "agents/together/patience.hpp"
#include "agents/together/right_of_way.hpp"
#include "agents/trackers/tracker.hpp"

namespace lento::detail {
namespace {

class BodyTracker final : public Tracker {
 public:
  BodyTracker(const MotionLimits& limits, const Identity& identity, Agent& agent)
      : motion_(limits), right_of_way_(identity.id), pose_{point_of(identity.state), identity.heading} {
    if (identity.map) navigator_.emplace(identity.map);
    if (identity.offset.size() > 0) offset_ = point_of(identity.offset);
    agent.estimator().carry_rates(identity.turn);
    agent.estimator().move_offset(turned_offset(agent));
    agent.estimator().move_to(identity.state);
    motion_.own().see(pose_);
  }
  [[nodiscard]] std::unique_ptr<Tracker> clone() const override { return std::make_unique<BodyTracker>(*this); }

  void reserve() override { navigator_ ? navigator_->reserve(motion_) : motion_.reserve(0); }
  void set_offset(const Point& offset) override { offset_ = offset; }

  void restart(Agent& agent) override {
    motion_.restart();
    if (navigator_) navigator_->restart();
    rear_ = {};
    headway_ = {};
    patience_ = {};
    right_of_way_.restart();
    has_place_ = false;
    agent.move_to(state(agent));
    agent.estimator().halt();
  }

  void begin(Agent& agent, Ticks now, const Sensed& sensed) override {
    // The estimate starts from the first pose, and then goes its own way.
    if (agent.links().stepped_at() == never) Tracker::begin(agent, now, sensed);
    if (sensed.measured != nullptr) pose_ = {point_of(*sensed.measured), sensed.heading, sensed.age_steps};
    agent.estimator().bring_up_to(now, agent.links(), motion_.limits().step_ticks, motion_.limits().oldest_ticks);
  }

  Vector follow(Agent& agent, const Estimate* change, Ticks now, const Sensed& sensed) override {
    if (change != nullptr) {
      agent.move_to(agent.estimator().advance(*change));
    } else {
      agent.estimator().halt();
    }
    agent.estimator().move_offset(turned_offset(agent));
    has_place_ = has_place_ || agent.reached();

    Sighting sighting = pose_;
    if (sensed.error != nullptr) sighting.position += *sensed.error;
    motion_.look(sighting, now, sensed.measured != nullptr);
    const double behind = has_place_ ? go_to_place(whither(agent), now) : 0;
    rear_.step(motion_.limits(), agent, now, behind);
    if (sensed.measured == nullptr) play_move();
    return motion_.own().move(0).way.head(agent.dimension());
  }

  void coast(Agent& /*agent*/, Ticks now) override {
    motion_.look(pose_, now, false);
    play_move();
  }

  void replace_step(Agent& agent, const Vector& from, const Vector& to) override {
    pose_.position = point_of(to);
    if (agent.links().stepped_at() == never) Tracker::replace_step(agent, from, to);
  }

  [[nodiscard]] Vector state(const Agent& agent) const override { return pose_.position.head(agent.dimension()); }

  void describe(const Agent& agent, Message& message) const override {
    const Estimate own = agent.estimator().own();
    message.body = {.claim = motion_.own().claim(),
                    .rate = point_of(own.rate),
                    .room = motion_.room(),
                    .turn = own.turn[0],
                    .turn_rate = own.turn[1],
                    .way_left = point_of(own.way_left),
                    .turn_left = own.turn_left[0],
                    .rear = rear_.report(),
                    .request = right_of_way_.request(motion_.own().claim().from.head<2>())};
  }

  [[nodiscard]] Vector reckoned_state(const Message& message, double steps) const override {
    return message.state + steps * message.body.value().rate.head(message.state.size());
  }

  [[nodiscard]] Holdups holdups() const override {
    const bool is_blocked = navigator_ && navigator_->is_blocked();
    // One that gives way is not hindered in that, but gets nowhere all the same.
    const bool is_kept_back = right_of_way_.holds_back() && headway_.stalled_for() > jammed_spacings && !is_blocked &&
                              !motion_.has_lately_stood();
    return {motion_.is_jammed() || is_kept_back, is_blocked};
  }
  [[nodiscard]] bool has_place() const override { return has_place_; }
  [[nodiscard]] Motion* motion() override { return &motion_; }
  [[nodiscard]] Navigator* navigator() override { return navigator_ ? &*navigator_ : nullptr; }
  [[nodiscard]] Rear* rear() override { return &rear_; }

 private:
  [[nodiscard]] Vector turned_offset(const Agent& agent) const {
    return turned(offset_, agent.estimator().turn()).head(agent.dimension());
  }

  /// Where the body belongs. One that has lost its leaders goes to where their path ends.
  [[nodiscard]] Whither whither(const Agent& agent) const {
    constexpr double slowest_part = 1e-3;  // A place that is slower than this part of the top speed counts as still.
    const MotionLimits& limits = motion_.limits();
    const Estimate own = agent.estimator().own();
    const Point offset = point_of(agent.estimator().offset());
    const Point place = point_of(agent.state());
    // Runs without a range or a spacing keep their states in every release, and 1.1 had no destination.
    if (agent.cut_off() && (limits.range > 0 || limits.spacing > 0)) {
      const Point input = place - offset + point_of(own.way_left);
      const double turn = own.turn[0] + own.turn_left[0];
      return {.input = input, .place = input + turned(offset_, turn), .turn = turn};
    }
    const Point rate = point_of(own.rate) + own.turn[1] * Point(-offset.y(), offset.x(), 0);
    const bool is_moving = rate.norm() > slowest_part * limits.own.max_speed;
    return {place - offset, place, rate, own.turn[0], is_moving, rear_.is_waiting()};
  }

  /// Returns how far the body is behind, as far as the others should wait for it.
  double go_to_place(const Whither& whither, Ticks now) {
    const Aim aim = navigator_ ? navigator_->aim(motion_, whither, {headway_, now, right_of_way_.asked_at()})
                               : Aim{whither.place, true};
    const Scene scene = motion_.scene();
    Wish wish = go_to(scene, aim.point, aim.is_place ? whither.rate : Point::Zero());
    wish.is_place_moving = whither.is_moving && aim.is_place;
    if (!aim.is_unknown) headway_.watch(scene, wish.way_left);
    const double behind = std::max(wish.way_left.norm() - aim.drawn_in, 0.0);
    const bool is_waited_for = patience_.lasts(scene, headway_, whither, wish.way_left, behind);
    if (navigator_) {
      const RightOfWay::Goal goal{whither.place.head<2>(), whither.is_travelling() && aim.is_straight,
                                  navigator_->is_blocked()};
      const std::optional<Flat> aside = right_of_way_.decide(scene, *navigator_, headway_, goal, now);
      if (aside) wish = go_to(scene, {aside->x(), aside->y(), scene.own.steady_ahead().z()}, Point::Zero());
      wish.queueing = right_of_way_.queueing();
    }
    if (rear_.would_lose_the_last(scene.limits, scene.own.ahead(), wish.velocity)) wish.velocity /= 2;
    wish.turn = whither.turn;
    motion_.steer(wish);
    return is_waited_for ? behind : 0;
  }

  /// A model makes the move that it was given one delay ago.
  void play_move() {
    const Move& due = motion_.own().move(motion_.limits().own.delay_steps);
    pose_.position += due.way;
    pose_.heading += due.turn;
  }

  Motion motion_;
  Box<Navigator> navigator_;  ///< Without one, the body heads straight for its place.
  Rear rear_;
  Headway headway_;
  Patience patience_;
  RightOfWay right_of_way_;
  Sighting pose_;                 ///< Where a model truly is, or where a robot was last measured.
  Point offset_ = Point::Zero();  ///< In the formation, before the turn.
  bool has_place_ = false;        ///< A leader has reached the agent at some time.
};

}  // namespace

std::unique_ptr<Tracker> make_body(const MotionLimits& limits, const Identity& identity, Agent& agent) {
  return std::make_unique<BodyTracker>(limits, identity, agent);
}

}  // namespace lento::detail
