#include "agents/trackers/tracker.hpp"

namespace lento::detail {
namespace {

class SpeedLimit final : public Tracker {
 public:
  explicit SpeedLimit(double max_speed) : max_speed_(max_speed) {}
  [[nodiscard]] std::unique_ptr<Tracker> clone() const override { return std::make_unique<SpeedLimit>(*this); }

  Vector follow(Agent& agent, const Estimate* change, Ticks now, const Sensed& sensed) override {
    const double speed = change != nullptr ? change->value.norm() : 0;
    if (speed <= max_speed_) return Tracker::follow(agent, change, now, sensed);
    return made(agent, change->value * (max_speed_ / speed), sensed);
  }

 private:
  double max_speed_;
};

}  // namespace

std::unique_ptr<Tracker> make_speed_limit(double max_speed) { return std::make_unique<SpeedLimit>(max_speed); }

}  // namespace lento::detail
