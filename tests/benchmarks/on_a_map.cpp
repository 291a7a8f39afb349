#include <ctime>
#include <numbers>

#include "tests/benchmarks/on_a_map.hpp"
#include <lento/agents/controller.hpp>

namespace lento::bench {
namespace {

double cpu_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// Ragged walls some meters off, which change from scan to scan, and keep the robot's memory full.
std::vector<float> clutter_at(std::size_t step) {
  constexpr std::size_t rays = 1080;
  std::vector<float> ranges(rays);
  for (std::size_t ray = 0; ray < rays; ++ray)
    ranges[ray] =
        (ray / 60 + step / 40) % 3 == 0 ? HUGE_VALF : 1.5F + 0.03F * static_cast<float>((ray * 7 + step * 13) % 101);
  return ranges;
}

}  // namespace

double slowest_step_seconds(const Plan& plan, bool has_laser) {
  constexpr std::size_t steps_for_a_goal = 500;
  constexpr int turns = 3;
  const Controller fresh({.state = plan.initial.col(0),
                          .rules = {},
                          .max_speed = plan.scenario.max_speed.value(),
                          .spacing = plan.scenario.spacing.value(),
                          .body = plan.scenario.body,
                          .map = plan.scenario.map});
  // The steps are the same in each turn, so the least time of each is free of the machine's hiccups.
  std::vector<double> seconds(steps_for_a_goal * plan.phases.size(), HUGE_VAL);
  for (int turn = 0; turn < turns; ++turn) {
    Controller robot = fresh;
    Eigen::Vector2d position = plan.initial.col(0);
    for (std::size_t step = 0; step < seconds.size(); ++step) {
      const std::vector<float> ranges = clutter_at(step);
      robot.assign({1, 1e6, to_vector(plan.phases[step / steps_for_a_goal].leaders[0].input)});
      const double start = cpu_seconds();
      if (has_laser) robot.scan({position, 0, ranges, -std::numbers::pi, std::numbers::pi / 540, 8});
      position = robot.step(std::chrono::milliseconds(20 * step)).state;
      seconds[step] = std::min(seconds[step], cpu_seconds() - start);
    }
  }
  return std::ranges::max(seconds);
}

}  // namespace lento::bench
