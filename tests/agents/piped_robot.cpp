// One of two robots that hear each other through standard input and output. Arguments: its id, 0 or 1, and a rule.
// They change places, and the one with id 0 leads. At the end it prints where it is, and how many messages it took.
#include <iostream>
#include <string>

#include <lento/agents/controller.hpp>

int main(int count, char** words) {
  using namespace std::chrono_literals;
  if (count != 3) return 2;
  const bool leads = std::string(words[1]) == "0";
  const lento::Selection selection = std::string(words[2]) == "lag" ? lento::Selection::lag : lento::Selection::probe;
  lento::Vector position = Eigen::Vector2d(leads ? -1 : 1, 0.1);
  lento::Controller robot({.id = lento::sender_id(leads ? "leader" : "follower"),
                           .state = position,
                           .offset = Eigen::Vector2d(leads ? 0 : -2, 0),
                           .rules = {.dynamics = lento::Dynamics::continuous, .selection = selection},
                           .range = 10,
                           .max_speed = 1,
                           .spacing = 0.5});
  if (leads) robot.assign({.epoch = 1, .gain = 1, .input = Eigen::Vector2d(1.5, -0.25)});
  for (std::chrono::nanoseconds now = 0s; now < 40s; now += 20ms) {
    const lento::Command& command = robot.step(now, position);
    position += 0.02 * command.velocity;
    lento::Packet heard = command.packet;  // Both have one size.
    const auto size = static_cast<std::streamsize>(heard.size);
    std::cout.write(reinterpret_cast<const char*>(heard.storage.data()), size).flush();
    if (!std::cin.read(reinterpret_cast<char*>(heard.storage.data()), size)) return 1;
    robot.receive(heard.bytes());
  }
  std::cerr.precision(17);
  std::cerr << position.x() << ' ' << position.y() << ' ' << robot.count(lento::Verdict::accepted) << '\n';
}
