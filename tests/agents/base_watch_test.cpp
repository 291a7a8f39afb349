// A base that keeps to its body, by however much, is never told that it does worse.
#include <Eigen/Geometry>
#include <doctest/doctest.h>

#include "scenarios/fleet/base_model.hpp"
#include <lento/agents/controller.hpp>

namespace lento {
namespace {

/// It is sent off, and called back before it arrives. Returns whether it is warned before it is back.
bool is_warned_on_a_trip(const Body& body, const demo::BaseTraits& traits, double yaw) {
  constexpr auto period = std::chrono::milliseconds(50);
  const Eigen::Vector2d home(-1, 1);
  Eigen::Vector2d position(0, 0);
  Controller controller({.state = position,
                         .period = period,
                         .max_speed = 1,
                         .body = body,
                         .base = Base::differential,
                         .reverse = traits.reverses,
                         .tolerance = 0.05});
  demo::BaseModel base(traits);
  for (int cycle = 0; (position - home).norm() > 0.1; ++cycle) {
    REQUIRE(cycle < 600);
    controller.assign({.epoch = 1, .gain = 1, .input = cycle < 80 ? Eigen::Vector2d(4, 0) : home});
    const Command& command = controller.step(cycle * period, position, yaw);
    if (command.warning) return true;
    const demo::BasePose moved = base.drive({.forward = command.speed, .turn = command.turn_rate},
                                            std::chrono::duration<double>(period).count());
    position += Eigen::Rotation2Dd(yaw) * Eigen::Vector2d(moved.x, moved.y);
    yaw += moved.yaw;
  }
  return false;
}

TEST_SUITE("agents") {
  TEST_CASE("wheels with any part of their body's delay draw no warning, whichever way they face") {
    for (const double delay : {0.1, 0.4, 0.8}) {
      for (demo::BaseTraits traits :
           {demo::BaseTraits{}, {.latency = delay}, {.lag = 0.9 * delay}, {.latency = delay / 4, .lag = delay / 4}}) {
        for (const double yaw : {0.0, 1.6, 3.1, -2.2}) {
          for (const bool reverses : {true, false}) {
            traits.reverses = reverses;
            INFO("delay ", delay, ", latency ", traits.latency, ", lag ", traits.lag, ", yaw ", yaw, ", reverse ",
                 reverses);
            CHECK_FALSE(is_warned_on_a_trip({1, delay, 0}, traits, yaw));
            CHECK_FALSE(is_warned_on_a_trip({0.5, delay, 0.002}, traits, yaw));
          }
        }
      }
    }
  }

  TEST_CASE("wheels with more than their body's delay are told so, whichever way they face") {
    for (const double yaw : {0.0, 1.6, 3.1})
      CHECK(is_warned_on_a_trip({1, 0.1, 0}, {.latency = 0.2, .lag = 0.4, .reverses = false}, yaw));
  }
}

}  // namespace
}  // namespace lento
