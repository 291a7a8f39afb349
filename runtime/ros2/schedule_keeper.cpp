#include <fmt/format.h>

#include "runtime/ros2/schedule_keeper.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::ros2 {

ScheduleKeeper::ScheduleKeeper(const FleetPlan& fleet, Transport& transport, Notify notify)
    : fleet_(fleet),
      notify_(std::move(notify)),
      command_topic_(transport.resolved(fleet.shared_topic("command"))),
      told_(text_topic(transport, fleet.shared_topic("schedule"), Direction::write, Delivery::latched)),
      heard_(text_topic(transport, fleet.shared_topic("schedule"), Direction::read, Delivery::latched)),
      goals_(transport, {fleet.shared_topic("goal"), MessageType::pose_stamped, Direction::read, Delivery::queued}),
      schedule_(fleet.plan) {}

void ScheduleKeeper::publish() { told_.write(schedule_.text(fleet_.plan, leaps_)); }

void ScheduleKeeper::follow_leaps(Nanoseconds leaps) {
  if (leaps == leaps_) return;
  notify_(Level::warning,
          fmt::format("the robots' time has leapt by {:+.2f} s, and the schedule with it; check their clocks",
                      seconds_of(leaps - leaps_)));
  leaps_ = leaps;
  schedule_.outrank(schedule_);  // Robots may have leapt into any of its phases meanwhile.
  publish();
}

void ScheduleKeeper::begin(Nanoseconds now, Epoch heard) {
  schedule_ = LeaderSchedule(fleet_.plan, now, fleet_.period_nanoseconds(), heard);
  publish();
}

void ScheduleKeeper::outrank_others() {
  while (const auto text = heard_.take<std::string>()) {
    try {
      if (LeaderSchedule::count_of(heard_.name(), *text) <= schedule_.count) continue;
      schedule_.outrank({fleet_.plan, heard_.name(), *text});
      publish();
    } catch (const InputError& error) {
      notify_(Level::warning, fmt::format("a schedule is ignored: {}", error.what()));
    }
  }
}

void ScheduleKeeper::change(Nanoseconds now, const std::function<Order(const Order&)>& successor_of) {
  try {
    schedule_.start(successor_of(schedule_.at(now)), now);
    publish();
  } catch (const InputError& error) {
    notify_(Level::warning, fmt::format("a command is ignored: {}", error.what()));
  }
}

void ScheduleKeeper::obey(const std::vector<std::string>& commands, Nanoseconds now) {
  const Plan& plan = fleet_.plan;
  for (const std::string& command : commands) {
    change(now, [&](const Order& before) {
      PlannedPhase held =
          before.held(static_cast<double>(now - before.at) / static_cast<double>(fleet_.period_nanoseconds()));
      held.at = 0;
      return Order{plan_phase(plan, parse_phase(command_topic_, command, plan.described(held)))};
    });
  }
  while (const auto goal = goals_.take<StampedPose>()) {
    change(now, [&](const Order& before) {
      if (!is_usable(goal->position)) throw InputError({goals_.name()}, "the goal is not finite", "give it in meters");
      fleet_.require_shared_frame(goals_.name(), goal->frame);
      return with_new_input(before, Value(goal->position.data(), goal->position.data() + plan.dimension));
    });
  }
}

}  // namespace lento::ros2
