#include <fmt/format.h>

#include "runtime/ros2/fleet/stop_latch.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

/// Two words that arrive within this may have been sent in either order.
constexpr Nanoseconds settling_time = one_second / 4;

/// A stop is repeated, so that it does not wait for the middleware to notice a loss.
constexpr Nanoseconds repeating_time = one_second / 4;

}  // namespace

const char* word_for(Control control) {
  return control == Control::stop ? "stop" : control == Control::resume ? "resume" : "start";
}

std::optional<Control> control_of(std::string_view text) {
  const std::string word = lowercase(trim(text));
  for (const Control control : {Control::stop, Control::resume, Control::start}) {
    if (word == word_for(control)) return control;
  }
  return std::nullopt;
}

StopLatch::StopLatch(const FleetPlan& fleet, Transport& transport, Notify notify)
    : transport_(transport),
      notify_(std::move(notify)),
      timeout_(fleet.brisk_timeout_nanoseconds()),
      controls_(text_topic(transport, fleet.shared_topic("control"), Direction::read, Delivery::queued)),
      heard_states_(text_topic(transport, fleet.shared_topic("latch"), Direction::read, Delivery::latched)),
      told_states_(text_topic(transport, fleet.shared_topic("latch"), Direction::write, Delivery::latched)),
      heard_waivers_(text_topic(transport, fleet.shared_topic("waiver"), Direction::read, Delivery::newest)),
      told_waivers_(text_topic(transport, fleet.shared_topic("waiver"), Direction::write, Delivery::newest)),
      state_{0, fleet.plan.scenario.ros2.supervised},
      told_state_(state_),
      now_(transport.steady()),
      changed_at_(now_) {}

void StopLatch::change_to(const State& state) {
  state_ = state;
  changed_at_ = now_;
}

bool StopLatch::is_settled() const { return now_ - changed_at_ >= settling_time; }

void StopLatch::adopt(const State& heard) {
  if (heard.count < state_.count || heard == state_ || (heard.count == state_.count && is_stopped())) return;
  const bool knows_a_stop = is_stopped() && state_.count > 0;
  if (!heard.is_stopped && knows_a_stop && heard.count != state_.count + 1) {
    foreign_resume_ = std::max(foreign_resume_, heard.count);
    return;
  }
  change_to(heard);
  awaits_word_ = !heard.is_stopped;
  stop_sent_at_ = heard.is_stopped ? heard.count : stop_sent_at_;
}

void StopLatch::take_states() {
  while (const auto text = heard_states_.take<std::string>()) {
    const std::size_t space = std::min(text->find(' '), text->size());
    const std::optional<std::uint64_t> count = parse_count(text->substr(0, space));
    const std::optional<Control> control = control_of(text->substr(space));
    if (count && *count <= latest_time && control) {
      adopt({static_cast<Nanoseconds>(*count), control == Control::stop});
    } else {
      notify_(Level::warning, fmt::format("topic {}: {} is ignored; send stop or resume to {}", heard_states_.name(),
                                          in_quotes(*text), controls_.name()));
    }
  }
}

void StopLatch::take_words(std::vector<Word>& words) {
  while (const auto text = controls_.take<std::string>()) {
    // Whoever mistypes here most likely wants the robots to stand.
    const std::optional<Control> control = control_of(*text);
    if (!control)
      notify_(Level::warning, fmt::format("{} is neither stop nor resume, and counts as stop", in_quotes(*text)));
    words.push_back({control.value_or(Control::stop), controls_.sent_at()});
  }
}

void StopLatch::take_waivers() {
  while (const auto count = heard_waivers_.take<std::string>())
    is_waived_ = is_waived_ || (!is_stopped() && is_settled() && *count == std::to_string(state_.count));
}

void StopLatch::stop(const Word& word) {
  const Nanoseconds sent_at = std::clamp(word.sent_at != 0 ? word.sent_at : transport_.clock(), {}, latest_time);
  const bool is_known = sent_at == (is_stopped() ? state_.count : state_.count - 1);
  if (!is_known) change_to({std::max(state_.count + 1, sent_at), true});
  stop_sent_at_ = sent_at;
}

void StopLatch::resume(const Word& word) {
  const bool is_older = word.sent_at != 0 && word.sent_at <= stop_sent_at_;
  const bool is_in_doubt = state_.count > 0 && !is_settled();
  if (is_stopped() && (is_older || is_in_doubt)) {
    notify_(Level::warning,
            fmt::format("a {} is ignored, since it {}", word_for(word.control),
                        is_older ? "is older than the stop; if its sender's clock is behind, send stop from there first"
                                 : "may be older than the stop; send it again"));
  } else if (is_stopped()) {
    change_to({state_.count + 1, false});
    awaits_word_ = false;
  } else if (awaits_word_ && !is_older) {
    awaits_word_ = false;
    changed_at_ = now_;
  } else if (word.control == Control::resume && !is_older && is_settled()) {
    is_waived_ = true;
    told_waivers_.write(std::to_string(state_.count));
  }
}

void StopLatch::tell() {
  const bool is_due = state_ != told_state_ || (is_stopped() && now_ - told_at_ >= repeating_time);
  if (state_.count == 0 || !is_due) return;
  told_states_.write(fmt::format("{} {}", state_.count, word_for(is_stopped() ? Control::stop : Control::resume)));
  told_state_ = state_;
  told_at_ = now_;
}

void StopLatch::listen(std::vector<Word> words) {
  const Nanoseconds listened_at = now_;
  now_ = transport_.steady();
  // What has piled up while the node was away is of unknown age.
  if (now_ - listened_at > timeout_) changed_at_ = now_;
  is_waived_ = false;
  take_states();
  take_words(words);
  for (const Word& word : words) {
    if (word.control == Control::stop) stop(word);
  }
  for (const Word& word : words) {
    if (word.control != Control::stop) resume(word);
  }
  if (is_stopped() && foreign_resume_ > state_.count) {
    notify_(Level::warning, "others have resumed without knowing of this node's stop, so the stop holds for all");
    change_to({foreign_resume_ + 1, true});
  }
  take_waivers();
  tell();
}

std::string StopLatch::reason() const {
  return fmt::format(state_.count == 0 ? fmt::runtime("the fleet has not been started; send start to {}")
                                       : fmt::runtime("the fleet is stopped; send resume to {}"),
                     controls_.name());
}

}  // namespace lento::ros2
