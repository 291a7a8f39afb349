#include "agents/trackers/tracker.hpp"
#include <lento/agents/dynamics.hpp>

namespace lento::detail {
namespace {

class PointTracker final : public Tracker {
 public:
  PointTracker(const MotionLimits& limits, const Identity& identity)
      : motion_(limits), pose_{point_of(identity.state), identity.heading} {}
  [[nodiscard]] std::unique_ptr<Tracker> clone() const override { return std::make_unique<PointTracker>(*this); }

  void reserve() override { motion_.reserve(0); }
  void restart(Agent& /*agent*/) override { motion_.restart(); }

  void begin(Agent& agent, Ticks now, const Sensed& sensed) override {
    Tracker::begin(agent, now, sensed);
    if (sensed.measured != nullptr) pose_ = {point_of(*sensed.measured), sensed.heading, sensed.age_steps};
  }

  Vector follow(Agent& agent, const Estimate* change, Ticks now, const Sensed& sensed) override {
    pose_.position = point_of(agent.state());
    motion_.look(pose_, now, sensed.measured != nullptr);
    if (change != nullptr) {
      // The law goes this part of the way to where it pulls.
      const double pull = agent.links().kept_pull();
      const double part = pull * step_coefficient(agent.links().settings(), pull);
      const Point velocity = point_of(change->value);
      motion_.steer({velocity, velocity / (part > 0 ? part : 1)});
    }
    const Move& move = motion_.own().move(0);
    if (sensed.measured == nullptr) pose_.heading += move.turn;
    return made(agent, move.way.head(agent.dimension()), sensed);
  }

  void coast(Agent& /*agent*/, Ticks now) override { motion_.look(pose_, now, false); }

  [[nodiscard]] Holdups holdups() const override { return {.is_jammed = motion_.is_jammed()}; }
  [[nodiscard]] Motion* motion() override { return &motion_; }

 private:
  Motion motion_;
  Sighting pose_;  ///< At the start of the last step.
};

}  // namespace

std::unique_ptr<Tracker> make_point(const MotionLimits& limits, const Identity& identity) {
  return std::make_unique<PointTracker>(limits, identity);
}

}  // namespace lento::detail
