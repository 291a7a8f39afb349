#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/fleet/status.hpp"

namespace lento::ros2 {
namespace {

void numbers_of(auto& status, const auto& visit) {
  visit("ticket", status.ticket);
  visit("count", status.count);
  visit("stopped", status.is_stopped);
  visit("robots", status.robots);
  visit("supervised", status.is_supervised);
  visit("patience", status.patience);
}

}  // namespace

Topic status_topic(Transport& transport, const std::string& name, Direction direction) {
  return {transport, {name, MessageType::diagnostic, direction, Delivery::queued}};
}

Diagnostic diagnostic_of(const NodeStatus& status, Nanoseconds stamp) {
  const bool is_well = status.state == NodeStatus::State::driving || status.state == NodeStatus::State::arrived;
  Diagnostic diagnostic{stamp,
                        static_cast<std::uint8_t>(is_well ? 0 : 1),
                        "lento: " + (status.robot.empty() ? "the supervisor" : status.robot),
                        status.message,
                        status.robot,
                        {{"state", std::string(name_of(status.state))}, {"destination", status.destination}}};
  numbers_of(status, [&](const char* key, auto number) { diagnostic.values[key] = fmt::format("{:d}", number); });
  return diagnostic;
}

std::optional<NodeStatus> status_in(const Diagnostic& diagnostic) {
  const auto text_of = [&](const char* key) {
    const auto found = diagnostic.values.find(key);
    return found != diagnostic.values.end() ? found->second : "";
  };
  const auto& states = Choices<NodeStatus::State>::names;
  const auto state = static_cast<std::size_t>(std::ranges::find(states, text_of("state")) - states.begin());
  bool is_whole = state < states.size();
  NodeStatus status{diagnostic.hardware_id, static_cast<NodeStatus::State>(is_whole ? state : 0), diagnostic.message,
                    text_of("destination")};
  numbers_of(status, [&]<class Number>(const char* key, Number& number) {
    const std::optional<std::uint64_t> count = parse_count(text_of(key));
    is_whole = is_whole && count && *count <= latest_time;
    number = static_cast<Number>(count.value_or(0));
  });
  return is_whole ? std::optional(status) : std::nullopt;
}

StatusWriter::StatusWriter(const FleetPlan& fleet, Transport& transport)
    : fleet_(fleet),
      transport_(transport),
      statuses_(status_topic(transport, fleet.shared_topic("status"), Direction::write)),
      diagnostics_(status_topic(transport, "/diagnostics", Direction::write)) {}

void StatusWriter::tell(NodeStatus status, const StopLatch& latch) {
  status.ticket = latch.ticket();
  status.count = latch.count();
  status.is_stopped = latch.is_stopped();
  status.robots = fleet_.plan.graph().agents();
  status.is_supervised = fleet_.plan.scenario.ros2.supervised;
  const Nanoseconds now = transport_.steady();
  // A command that has just been found need not wait for the next second.
  const std::size_t listeners_before = std::exchange(listeners_, statuses_.matched());
  if (status == told_ && now - told_at_ < one_second && listeners_ <= listeners_before) return;
  told_ = std::move(status);
  told_at_ = now;
  const Diagnostic diagnostic = diagnostic_of(told_, transport_.clock());
  statuses_.write(diagnostic);
  diagnostics_.write(diagnostic);
}

std::string destination_of(const PlannedPhase& phase) {
  const PlannedPhase end = phase.held();
  const std::string input = fmt::format("{:.3f}", fmt::join(end.leaders.front().input, ", "));
  return end.turn ? fmt::format("{} turned by {:.1f}", input, *end.turn) : input;
}

}  // namespace lento::ros2
