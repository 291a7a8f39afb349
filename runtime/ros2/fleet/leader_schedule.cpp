#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "runtime/base/text_file.hpp"
#include "runtime/ros2/fleet/leader_schedule.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::ros2 {
namespace {

constexpr std::string_view schedule_heading = "lento-schedule-1 ";

/// Epochs follow the clock's seconds, so those of a restarted supervisor pass those of robots that it cannot hear yet.
Epoch epoch_at(std::int64_t nanoseconds) { return static_cast<Epoch>(nanoseconds / 1'000'000'000); }

void require_schedule(bool holds, const Place& place) {
  if (!holds)
    throw InputError(place, "this is no schedule that this release reads",
                     "run the same Lento on every robot and the supervisor");
}

std::int64_t take_count(std::string_view& line, const Place& place) {
  const std::size_t end = std::min(line.find(' '), line.size());
  const std::optional<std::uint64_t> number = parse_count(line.substr(0, end));
  require_schedule(number && *number <= std::numeric_limits<std::int64_t>::max() / 2, place);
  line.remove_prefix(std::min(end + 1, line.size()));
  return static_cast<std::int64_t>(number.value_or(0));
}

}  // namespace

LeaderSchedule::LeaderSchedule(const Plan& plan, std::int64_t now_nanoseconds, std::int64_t period_nanoseconds,
                               Epoch heard)
    : count(now_nanoseconds + 1) {
  constexpr std::int64_t farthest_nanoseconds = 1'000'000'000'000'000'000;
  for (PlannedPhase phase : plan.phases) {
    if (phase.at >= farthest_nanoseconds / period_nanoseconds) break;
    phase.at = now_nanoseconds + phase.at * period_nanoseconds;
    Order order{phase, std::max(heard + 1, epoch_at(phase.at))};
    order.awaits_places = hands_out_places(plan, phase, orders.empty());
    insert(std::move(order));
  }
}

std::int64_t LeaderSchedule::count_of(const std::string& origin, std::string_view text) {
  const Place place{origin, 1};
  std::string_view heading = take_line(text);
  require_schedule(heading.starts_with(schedule_heading) && !text.empty(), place);
  heading.remove_prefix(schedule_heading.size());
  return take_count(heading, place);
}

LeaderSchedule::LeaderSchedule(const Plan& plan, const std::string& origin, std::string_view text)
    : count(count_of(origin, text)) {
  Place place{origin, 1};
  static_cast<void>(take_line(text));
  while (!text.empty()) {
    ++place.line;
    std::string_view line = take_line(text);
    const std::int64_t start = take_count(line, place);
    const auto epoch = static_cast<Epoch>(take_count(line, place));
    orders.push_back({plan_phase(plan, parse_phase(origin, std::string(line), {})), epoch});
    Order& order = orders.back();
    order.at = start;
    // The robot may have other offsets from an earlier schedule.
    if (plan.scenario.body && order.offsets.empty())
      order.offsets.assign(plan.offsets.data(), plan.offsets.data() + plan.offsets.size());
  }
}

void LeaderSchedule::start(Order order, std::int64_t now_nanoseconds) {
  order.at = now_nanoseconds;
  order.epoch = epoch_at(now_nanoseconds);
  order.reselect = false;
  insert(std::move(order));
  forget_before(now_nanoseconds);
  ++count;
}

void LeaderSchedule::outrank(const LeaderSchedule& other) {
  count = other.count + 1;
  const Epoch rise = std::max(other.orders.back().epoch + 1, orders.front().epoch) - orders.front().epoch;
  for (Order& order : orders) order.epoch += rise;
}

void LeaderSchedule::outrank(Epoch epoch, std::int64_t time) {
  ++count;
  const Epoch rise = epoch + 1 - at(time).epoch;
  for (Order& order : orders) order.epoch += rise;
}

std::string LeaderSchedule::text(const Plan& plan, std::int64_t later_nanoseconds) const {
  std::string text = fmt::format("{}{}\n", schedule_heading, count);
  std::vector<double> offsets;
  bool are_places_known = true;
  for (const Order& order : orders) {
    // Until the places of a new formation are handed out, all keep those that they have.
    are_places_known = are_places_known && !order.awaits_places;
    if (are_places_known) offsets = order.offsets;
    // The line's first numbers tell when it starts and whether it selects afresh.
    const Phase phase = plan.described(
        {0, order.gain, order.leaders, true, order.path, order.turn, offsets, !offsets.empty(), order.wait});
    text += fmt::format("{} {} {}\n", std::max<std::int64_t>(order.at + later_nanoseconds, 0), order.epoch,
                        write_keys(phase_keys(), phase, Layout::line));
  }
  return text;
}

}  // namespace lento::ros2
