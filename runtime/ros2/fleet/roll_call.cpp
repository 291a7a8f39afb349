#include <random>

#include <fmt/format.h>

#include "runtime/ros2/fleet/roll_call.hpp"

namespace lento::ros2 {
namespace {

Nanoseconds new_ticket() {
  std::random_device dice;
  return std::uniform_int_distribution<Nanoseconds>(1, latest_time)(dice);
}

}  // namespace

RollCall::RollCall(FleetAddress address, Transport& transport)
    : address_(std::move(address)),
      transport_(transport),
      statuses_(status_topic(transport, address_.prefix + "status", Direction::read)),
      ticket_(new_ticket()) {}

void RollCall::listen() {
  while (const auto diagnostic = statuses_.take<Diagnostic>()) {
    const std::optional<NodeStatus> status = status_in(*diagnostic);
    if (!status) continue;
    if (!status->robot.empty()) {
      robots_[status->robot] = *status;
      heard_at_[status->robot] = transport_.steady();
    } else if (status->robots > 0) {
      supervisor_ = status;
    } else if (status->ticket == ticket_) {
      answer_ = status;
    }
  }
}

void RollCall::forget_silent(Nanoseconds age) {
  std::erase_if(robots_, [&](const auto& robot) { return transport_.steady() - heard_at_[robot.first] > age; });
}

const std::vector<std::string>& RollCall::names() {
  if (!names_) names_ = address_.names();
  return *names_;
}

std::size_t RollCall::fleet_size() const {
  std::size_t size = supervisor_ ? supervisor_->robots : 1;
  for (const auto& [name, status] : robots_) size = std::max(size, status.robots);
  return size;
}

bool RollCall::holds_for_all(const Test& test) {
  return robots_.size() >= fleet_size() &&
         std::ranges::all_of(robots_, [&](const auto& robot) { return test(robot.second); }) &&
         std::ranges::all_of(names(), [&](const std::string& name) { return robots_.contains(name); });
}

std::string RollCall::exceptions_to(const Test& test) {
  std::vector<std::string> silent = names();
  std::erase_if(silent, [&](const std::string& name) { return robots_.contains(name); });
  std::vector<std::string> parts;
  for (const auto& [name, status] : robots_) {
    if (!test(status)) parts.push_back(fmt::format("{} ({})", name, status.message));
  }
  if (!silent.empty()) {
    parts.push_back(fmt::format("{} (not heard)", fmt::join(silent, ", ")));
  } else if (robots_.size() < fleet_size()) {
    parts.push_back(robots_.empty()
                        ? "any robot"
                        : fmt::format("{} of the {} robots (not heard)", fleet_size() - robots_.size(), fleet_size()));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace lento::ros2
