// With a body, the Agent's own state is only its place: the estimate plus its turned offset. The position is kept here.
#include "agents/trackers/tracker.hpp"

namespace lento::detail {
namespace {

class BodyTracker final : public Tracker {
 public:
  BodyTracker(const MotionLimits& limits, const Identity& identity, Agent& agent)
      : motion_(limits), pose_{point_of(identity.state), identity.heading} {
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
    if (has_place_) go_to_place(agent.estimator());
    if (sensed.measured == nullptr) play_move();
    return motion_.own().move(0).way.head(agent.dimension());
  }

  void coast(Ticks now) override {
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
                    .turn_rate = own.turn[1]};
  }

  [[nodiscard]] Holdups holdups() const override {
    return {motion_.is_jammed(), navigator_ && navigator_->is_blocked()};
  }
  [[nodiscard]] bool has_place() const override { return has_place_; }
  [[nodiscard]] Motion* motion() override { return &motion_; }
  [[nodiscard]] Navigator* navigator() override { return navigator_ ? &*navigator_ : nullptr; }

 private:
  [[nodiscard]] Vector turned_offset(const Agent& agent) const {
    return turned(offset_, agent.estimator().own().turn[0]).head(agent.dimension());
  }

  void go_to_place(const Estimator& estimator) {
    constexpr double slowest_part = 1e-3;  // A place that is slower than this part of the top speed counts as still.
    const Estimate own = estimator.own();
    const Point offset = point_of(estimator.offset());
    const Point rate = point_of(own.rate) + own.turn[1] * Point(-offset.y(), offset.x(), 0);
    const bool is_moving = rate.norm() > slowest_part * motion_.limits().own.max_speed;
    const Point place = point_of(estimator.state());
    const Aim aim = navigator_ ? navigator_->aim(motion_, place - offset, place, is_moving) : Aim{place, true};
    Wish wish = go_to(motion_.scene(), aim.point, aim.is_place ? rate : Point::Zero());
    wish.is_place_moving = is_moving && aim.is_place;
    wish.turn = own.turn[0];
    motion_.steer(wish);
  }

  /// A model makes the move that it was given one delay ago.
  void play_move() {
    const Move& due = motion_.own().move(motion_.limits().own.delay_steps);
    pose_.position += due.way;
    pose_.heading += due.turn;
  }

  Motion motion_;
  Box<Navigator> navigator_;      ///< Without one, the body heads straight for its place.
  Sighting pose_;                 ///< Where a model truly is, or where a robot was last measured.
  Point offset_ = Point::Zero();  ///< In the formation, before the turn.
  bool has_place_ = false;        ///< A leader has reached the agent at some time.
};

}  // namespace

std::unique_ptr<Tracker> make_body(const MotionLimits& limits, const Identity& identity, Agent& agent) {
  return std::make_unique<BodyTracker>(limits, identity, agent);
}

}  // namespace lento::detail
