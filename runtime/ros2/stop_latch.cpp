#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/stop_latch.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

const char* word_for(Control control) { return control == Control::stop ? "stop" : "resume"; }

}  // namespace

std::optional<Control> control_of(std::string_view text) {
  const std::string word = lowercase(trim(text));
  if (word == "stop") return Control::stop;
  return word == "resume" || word == "start" ? std::optional(Control::resume) : std::nullopt;
}

StopLatch::StopLatch(const FleetPlan& fleet, Transport& transport, Notify notify)
    : notify_(std::move(notify)),
      controls_(transport, {fleet.shared_topic("control"), MessageType::string, Direction::read, Delivery::queued}),
      heard_(transport, {fleet.shared_topic("latch"), MessageType::string, Direction::read, Delivery::latched}),
      told_(transport, {fleet.shared_topic("latch"), MessageType::string, Direction::write, Delivery::latched}),
      word_{0, fleet.plan.scenario.ros2.supervised ? Control::stop : Control::resume},
      told_word_(word_) {}

void StopLatch::set(Control control, Nanoseconds now) { word_ = {std::max(word_.count + 1, now), control}; }

void StopLatch::adopt(std::string_view text) {
  constexpr std::uint64_t highest_count = std::numeric_limits<Nanoseconds>::max() / 2;
  const std::size_t space = std::min(text.find(' '), text.size());
  const std::optional<std::uint64_t> count = parse_count(text.substr(0, space));
  const std::optional<Control> control = control_of(text.substr(space));
  if (!count || *count > highest_count || !control)
    return notify_(Level::warning, fmt::format("topic {}: {} is ignored; send stop or resume to {}", heard_.name(),
                                               in_quotes(text), controls_.name()));
  const Word heard{static_cast<Nanoseconds>(*count), *control};
  if (heard.count > word_.count || (heard.count == word_.count && heard.control == Control::stop)) word_ = heard;
}

bool StopLatch::listen(Nanoseconds now) {
  const Nanoseconds before = word_.count;
  while (const auto text = heard_.take<std::string>()) adopt(*text);
  while (const auto text = controls_.take<std::string>()) {
    // Whoever mistypes here most likely wants the robots to stand.
    const std::optional<Control> control = control_of(*text);
    if (!control)
      notify_(Level::warning, fmt::format("{} is neither stop nor resume, and counts as stop", in_quotes(*text)));
    set(control.value_or(Control::stop), now);
  }
  // A stop is repeated, so that it does not wait for the middleware to notice a loss.
  const bool is_due = word_.control != told_word_.control ||
                      ((is_stopped() || word_.count != told_word_.count) && now - told_at_ >= one_second / 4);
  if (word_.count > 0 && is_due) {
    told_.write(fmt::format("{} {}", word_.count, word_for(word_.control)));
    told_word_ = word_;
    told_at_ = now;
  }
  return word_.count != before && !is_stopped();
}

std::string StopLatch::reason() const {
  return fmt::format(word_.count == 0 ? fmt::runtime("the fleet has not been started; send start to {}")
                                      : fmt::runtime("the fleet is stopped; send resume to {}"),
                     controls_.name());
}

ControlSender::ControlSender(const FleetPlan& fleet, Transport& transport, Control control, Notify notify)
    : period_(fleet.period_nanoseconds()),
      control_(control),
      notify_(std::move(notify)),
      controls_(transport, {fleet.shared_topic("control"), MessageType::string, Direction::write, Delivery::queued}) {}

bool ControlSender::cycle(std::int64_t tick) {
  const std::size_t matched = controls_.matched();
  reached_ = std::max(reached_, matched);
  const bool is_last = tick * period_ >= (reached_ > 0 ? 2 : 5) * one_second;
  // A stop goes to each node as soon as it is found. A resume goes once, so as not to undo somebody else's stop.
  if (matched > 0 && (is_last || control_ == Control::stop)) controls_.write(std::string(word_for(control_)));
  if (!is_last) return true;
  if (reached_ == 0)
    throw RunError(fmt::format("no node listens to {}; check ROS_DOMAIN_ID and the network", controls_.name()));
  controls_.await_delivery();
  notify_(Level::info, fmt::format("sent {} to {} nodes", word_for(control_), reached_));
  return false;
}

}  // namespace lento::ros2
