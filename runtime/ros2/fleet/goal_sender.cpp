#include <fmt/format.h>

#include "runtime/ros2/fleet/goal_sender.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {

Goal Goal::from(std::string_view text, Eigen::Index axes, const Place& place) {
  constexpr double largest = 1e9;
  Goal goal;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    goal.input.push_back(parse_number(trim(text.substr(start, end - start))).value_or(NAN));
    start = end + 1;
  }
  const bool are_numbers = std::ranges::all_of(goal.input, [](double number) { return std::abs(number) < largest; });
  if (std::ssize(goal.input) == axes + 1) {
    goal.turn = goal.input.back();
    goal.input.pop_back();
  }
  if (!are_numbers || std::ssize(goal.input) != axes)
    throw InputError(place, in_quotes(text) + " is no goal",
                     fmt::format("give {} in meters, and perhaps a turn in degrees after a further comma",
                                 axes == 2 ? "X,Y" : "X,Y,Z"));
  return goal;
}

GoalSender::GoalSender(const FleetAddress& address, Transport& transport, std::string goal, Notify notify)
    : goal_(std::move(goal)),
      notify_(std::move(notify)),
      roll_(address, transport),
      commands_(text_topic(transport, address.prefix + "command", Direction::write, Delivery::queued)) {}

void GoalSender::ask(Nanoseconds elapsed) {
  constexpr Nanoseconds discovery = 10 * one_second;
  constexpr Nanoseconds planning = 60 * one_second;  // A route on a large map takes its time.
  const std::optional<NodeStatus>& supervisor = roll_.supervisor();
  answered_at_ = hopeful_at_ = elapsed;
  if (supervisor && supervisor->state != NodeStatus::State::driving)
    throw RunError("the goal is not sent: " + supervisor->message);
  if (elapsed > (supervisor ? planning : discovery))
    throw RunError("no supervisor takes the goal; check that one runs, ROS_DOMAIN_ID and the network");
  if (supervisor) commands_.write(fmt::format("{}{} {}", goto_word, roll_.ticket(), goal_));
}

bool GoalSender::watch(const NodeStatus& answer, Nanoseconds elapsed) {
  using enum NodeStatus::State;
  constexpr Nanoseconds silence = 5 * one_second;
  constexpr Nanoseconds holdup = 15 * one_second;  // Jams and gaps in the radio mostly end sooner.
  if (answer.state == refusing) throw RunError(answer.message);
  const auto has_arrived = [&](const NodeStatus& robot) {
    return robot.state == arrived && robot.destination == answer.destination;
  };
  roll_.forget_silent(silence);
  if (roll_.holds_for_all(has_arrived)) {
    notify_(Level::info, "all have arrived");
    return false;
  }
  bool is_stopped = false;
  for (const auto& [name, robot] : roll_.robots()) {
    if (robot.state == driving && robot.destination == answer.destination) hopeful_at_ = elapsed;
    is_stopped = is_stopped || robot.is_stopped;
  }
  if (!is_stopped && elapsed - hopeful_at_ < holdup && elapsed - answered_at_ < answer.patience) return true;
  const bool is_replaced = std::ranges::any_of(
      roll_.robots(), [&](const auto& robot) { return robot.second.destination != answer.destination; });
  throw RunError(fmt::format("the goal {}is not reached by {}",
                             is_replaced ? "is not, or no longer, that of all, and " : "",
                             roll_.exceptions_to(has_arrived)));
}

bool GoalSender::cycle(std::int64_t tick) {
  roll_.listen();
  if (const std::optional<NodeStatus>& answer = roll_.answer()) return watch(*answer, tick * command_period);
  ask(tick * command_period);
  return true;
}

}  // namespace lento::ros2
