// Under Coupling::estimate the Agent's own state is the estimate, and the plant's is kept here. Otherwise they are one.
#include <stdexcept>

#include "agents/trackers/tracker.hpp"

namespace lento {

Vector SteppedPlant::moved_on(Vector state, Ticks steps) const {
  Matrix power = forward;
  for (Ticks left = steps; left > 0; left /= 2) {
    if (left % 2 == 1) state = Vector(power.lazyProduct(state));
    if (left > 1) power = Matrix(power.lazyProduct(power));
  }
  return state;
}

namespace detail {
namespace {

class PlantTracker final : public Tracker {
 public:
  explicit PlantTracker(const Identity& identity) : plant_(identity.plant), state_(identity.state) {}
  [[nodiscard]] std::unique_ptr<Tracker> clone() const override { return std::make_unique<PlantTracker>(*this); }

  void restart(Agent& agent) override { agent.move_to(state_); }

  // What is heard late, or not again, has moved on meanwhile. A message holds the state for the step after its own.
  void begin(Agent& agent, Ticks now, const Sensed& /*sensed*/) override {
    if (!predicts()) return;
    for (const Source& source : agent.sources()) {
      if (!source.heard || source.silent) continue;
      const Ticks holds_for = source.fresh ? std::max<Ticks>(source.last.sent_at + 1, 0) : agent.links().stepped_at();
      if (holds_for == now) continue;
      const Vector heard = agent.estimator().heard(source).value;
      const Vector own = std::copysign(1, source.weight) * agent.estimator().value();
      const Vector value =
          holds_for < now ? plant_->moved_on(heard, now - holds_for) : brought_back(heard, own, holds_for - now);
      agent.estimator().hear(source, axes_of(value), nullptr);
    }
  }

  Vector follow(Agent& agent, const Estimate* change, Ticks /*now*/, const Sensed& /*sensed*/) override {
    const Vector offset = agent.estimator().offset();
    const Vector value = agent.estimator().value();
    const Vector pull = change != nullptr ? change->value : Vector::Zero(value.size());
    const Vector unpulled = plant_->forward.lazyProduct(value) + offset;
    const Vector before = state_;
    if (plant_->coupling == Coupling::direct) {
      move(agent, unpulled + plant_->feedback.lazyProduct(pull));
    } else {
      const Vector error = state_ - offset - value;
      agent.move_to(unpulled + plant_->forward.lazyProduct(pull));
      move(agent, unpulled + plant_->feedback.lazyProduct(error));
    }
    return state_ - before;
  }

  void coast(Agent& agent, Ticks /*now*/) override {
    const Vector offset = agent.estimator().offset();
    agent.move_to(plant_->moved_on(agent.estimator().value(), 1) + offset);
    move(agent, plant_->moved_on(state_ - offset, 1) + offset);
  }

  void replace_step(Agent& agent, const Vector& /*from*/, const Vector& to) override {
    move(agent, to);
    if (agent.links().stepped_at() == never) agent.move_to(to);
  }

  [[nodiscard]] Vector state(const Agent& /*agent*/) const override { return state_; }
  [[nodiscard]] Vector reckoned_state(const Message& message, double steps) const override {
    return predicts() ? plant_->moved_on(message.state, std::llround(steps)) : message.state;
  }

 private:
  /// Whether a late state is advanced by exp(A t). The textbook's coupling takes it as it is.
  [[nodiscard]] bool predicts() const { return plant_->coupling == Coupling::estimate; }

  /// The present value of a source whose message holds for that many steps ahead, as happens on a live clock. The
  /// disagreement at that time stands for the present one.
  [[nodiscard]] Vector brought_back(const Vector& heard, const Vector& own, Ticks steps) const {
    return own + heard - plant_->moved_on(own, steps);
  }

  void move(Agent& agent, const Vector& state) {
    if (!is_usable_state(state)) throw std::overflow_error("its plant has diverged");
    state_ = state;
    if (plant_->coupling == Coupling::direct) agent.move_to(state);
  }

  const SteppedPlant* plant_;
  Vector state_;
};

}  // namespace

std::unique_ptr<Tracker> make_plant(const Identity& identity) { return std::make_unique<PlantTracker>(identity); }

}  // namespace detail
}  // namespace lento
