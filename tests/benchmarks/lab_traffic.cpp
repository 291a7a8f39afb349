// lento-lab-traffic SCENARIO prints as JSON how many packets a second each robot's node gets while the fleet drives.
#include <iostream>

#include <fmt/format.h>

#include "tests/runtime/ros2/lab.hpp"

namespace lento::test {
namespace {

void count_deliveries(const std::filesystem::path& scenario) {
  constexpr double setting_off_seconds = 6;
  constexpr double counted_seconds = 2;
  Lab lab{ros2::FleetPlan(read_scenario(scenario))};
  lab.run(setting_off_seconds);
  double to_all = 0;
  double news = 0;
  lab.air.delay = [&](const Machine& /*from*/, const Machine& /*to*/, const ros2::TopicOptions& topic) {
    if (topic.type == ros2::MessageType::bytes) ++(topic.name.ends_with("/news") ? news : to_all);
    return 0;
  };
  lab.run(counted_seconds);
  if (std::ranges::any_of(lab.robots, &LabRobot::stands)) throw std::runtime_error("a robot stands");
  const double robot_seconds = counted_seconds * static_cast<double>(lab.robots.size());
  std::cout << fmt::format(R"({{"to_all": {}, "news": {}}})", to_all / robot_seconds, news / robot_seconds) << '\n';
}

}  // namespace
}  // namespace lento::test

int main(int count, char** words) {
  try {
    lento::test::count_deliveries(count > 1 ? words[1] : "");
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
