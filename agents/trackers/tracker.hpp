#pragma once

#include <memory>

#include "agents/map/navigator.hpp"
#include "agents/together/rear.hpp"
#include "agents/trackers/stepped_plant.hpp"
#include <lento/agents/agent.hpp>

namespace lento::detail {

/// What sets one agent apart from the others.
struct Identity {
  SenderId id = 0;
  std::span<const SenderId> sources;  ///< With a range, those that may become one.
  std::span<const double> weights;
  Vector state;
  Vector offset{};
  bool hears_anyone = false;  ///< With a range, anyone may become a source.
  double heading = 0;
  double turn = 0;  ///< What the agent first takes the formation's turn to be.
  std::shared_ptr<const Map> map{};
  const SteppedPlant* plant = nullptr;  ///< It must outlive the agent.
  double tick_length = 1;               ///< In the unit of time that code of one's own is told of.
};

/// What the host knows of the agent's state at the start of a step.
struct Sensed {
  const Vector* measured = nullptr;  ///< Without it, the agent is a model, and makes its own moves.
  double heading = 0;
  int age_steps = 0;             ///< How old the measurement is, beyond the body's delay.
  const Point* error = nullptr;  ///< By how much a model's pose is off.
  std::span<double> weights{};   ///< By slot, where the law goes by others in this step than the rules do.
};

/// What keeps an agent from its place.
struct Holdups {
  bool is_jammed = false;
  bool is_blocked = false;
};

/// The third part of an agent: how its state follows the estimate. In this one, the paper's, the estimate is the state.
class Tracker {
 public:
  virtual ~Tracker() = default;
  [[nodiscard]] virtual std::unique_ptr<Tracker> clone() const { return std::make_unique<Tracker>(); }

  /// Allocates all that it will ever need.
  virtual void reserve() {}
  /// After a crash, the agent's memory is gone, but it is still where it stopped.
  virtual void restart(Agent& /*agent*/) {}
  /// For a body: its offset before the formation's turn, from the next step on.
  virtual void set_offset(const Point& /*offset*/) {}

  /// Begins a step: brings the estimate up to date with what is measured, and with the time.
  virtual void begin(Agent& agent, Ticks /*now*/, const Sensed& sensed) {
    if (sensed.measured != nullptr) agent.move_to(*sensed.measured);
  }
  /// Takes what the law asks for, which is null while the agent holds still. Returns the state's change over this
  /// step, and makes that change unless the state is measured.
  virtual Vector follow(Agent& agent, const Estimate* change, Ticks /*now*/, const Sensed& sensed) {
    return made(agent, change != nullptr ? change->value : Vector::Zero(agent.dimension()), sensed);
  }
  /// In place of a step that is left out: a body brakes, and a plant moves on.
  virtual void coast(Agent& /*agent*/, Ticks /*now*/) {}
  /// A model's last step went another way.
  virtual void replace_step(Agent& agent, const Vector& from, const Vector& to) {
    agent.move_to(from);  // So that the speed is that of the true step.
    agent.move_to(to);
  }

  [[nodiscard]] virtual Vector state(const Agent& agent) const { return agent.state(); }
  /// Adds what a body tells the others.
  virtual void describe(const Agent& /*agent*/, Message& /*message*/) const {}
  /// What listeners take the state in that message to have become, so many steps later.
  [[nodiscard]] virtual Vector reckoned_state(const Message& message, double /*steps*/) const { return message.state; }
  [[nodiscard]] virtual Holdups holdups() const { return {}; }
  /// Whether the agent goes to the place that it last knew, even while no leader reaches it.
  [[nodiscard]] virtual bool has_place() const { return false; }
  /// Null unless the agent steers.
  [[nodiscard]] virtual Motion* motion() { return nullptr; }
  /// Null unless it is a body with a map, which may be an empty one.
  [[nodiscard]] virtual Navigator* navigator() { return nullptr; }
  /// Null unless it is a body.
  [[nodiscard]] virtual Rear* rear() { return nullptr; }

 protected:
  /// Returns `change`, after a model has made it.
  static Vector made(Agent& agent, const Vector& change, const Sensed& sensed) {
    if (sensed.measured == nullptr) agent.move_to(agent.state() + change);
    return change;
  }
};

/// A point without mass, which only has a top speed. Its state may have any axes.
[[nodiscard]] std::unique_ptr<Tracker> make_speed_limit(double max_speed);
/// A point without mass that steers: round others, on wheels, or to rest within a radius.
[[nodiscard]] std::unique_ptr<Tracker> make_point(const MotionLimits& limits, const Identity& identity);
/// A linear plant, which is a model.
[[nodiscard]] std::unique_ptr<Tracker> make_plant(const Identity& identity);
/// A body with mass, which goes to the place that the estimate gives. It has `agent` carry the input's rates.
[[nodiscard]] std::unique_ptr<Tracker> make_body(const MotionLimits& limits, const Identity& identity, Agent& agent);

}  // namespace lento::detail
