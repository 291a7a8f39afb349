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
  return control == Control::stop ? "stop" : control == Control::start ? "start" : "waive";
}

std::optional<Word> word_in(std::string_view text, Nanoseconds sent_at) {
  text = trim(text);
  const std::string word = lowercase(text.substr(0, text.find(' ')));
  const std::optional<std::uint64_t> number = parse_count(trim(text.substr(word.size())));
  if (word.size() < text.size() && !(number && *number <= latest_time)) return std::nullopt;
  for (const Control control : {Control::stop, Control::start, Control::waive}) {
    if (word == word_for(control) || (word == "resume" && control == Control::start))
      return Word{control, number ? std::optional(static_cast<Nanoseconds>(*number)) : std::nullopt, sent_at};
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
    foreign_start_ = std::max(foreign_start_, heard.count);
    return;
  }
  change_to(heard);
  stop_sent_at_ = heard.is_stopped ? heard.count : stop_sent_at_;
}

void StopLatch::take_states() {
  while (const auto text = heard_states_.take<std::string>()) {
    if (const std::optional<Word> word = word_in(*text); word && word->number && word->control != Control::waive) {
      adopt({*word->number, word->control == Control::stop});
    } else {
      notify_(Level::warning, fmt::format("topic {}: {} is ignored; send stop or start to {}", heard_states_.name(),
                                          in_quotes(*text), controls_.name()));
    }
  }
}

void StopLatch::take_words(std::vector<Word>& words) {
  while (const auto text = controls_.take<std::string>()) {
    // Whoever mistypes here most likely wants the robots to stand.
    const std::optional<Word> word = word_in(*text, controls_.sent_at());
    if (!word)
      notify_(Level::warning, fmt::format("{} is not stop, start or waive, and counts as stop", in_quotes(*text)));
    words.push_back(word.value_or(Word{.sent_at = controls_.sent_at()}));
  }
}

void StopLatch::take_waivers() {
  while (const auto count = heard_waivers_.take<std::string>())
    is_waived_ = is_waived_ || (is_settled() && *count == std::to_string(state_.count));
}

void StopLatch::stop(const Word& word) {
  const Nanoseconds sent_at = std::clamp(word.sent_at != 0 ? word.sent_at : transport_.clock(), {}, latest_time);
  const bool is_known = sent_at == (is_stopped() ? state_.count : state_.count - 1);
  if (!is_known) change_to({std::max(state_.count + 1, sent_at), true});
  stop_sent_at_ = sent_at;
  ticket_ = word.number.value_or(ticket_);
}

bool StopLatch::is_older_than_stop(const Word& word) const {
  return word.sent_at != 0 && word.sent_at <= stop_sent_at_;
}

void StopLatch::start(const Word& word) {
  const auto ignore = [&](const char* reason) {
    if (is_stopped()) notify_(Level::warning, fmt::format("a start is ignored, since it {}", reason));
  };
  // A start that names its stop needs no clock to be put in order.
  if (word.number && word.number != state_.count && (is_stopped() || word.number != state_.count - 1)) return;
  if (!word.number && is_older_than_stop(word))
    return ignore("is older than the stop; if its sender's clock is behind, use --start");
  if (!word.number && is_stopped() && state_.count > 0 && !is_settled())
    return ignore("may be older than the stop; send it again");
  if (is_stopped()) change_to({state_.count + 1, false});
  was_told_to_start_ = true;
}

void StopLatch::waive(const Word& word) {
  if (word.number == ticket_ || is_older_than_stop(word) || !is_settled()) return;
  is_waived_ = true;
  ticket_ = word.number.value_or(ticket_);
  told_waivers_.write(std::to_string(state_.count));
}

void StopLatch::tell() {
  const bool is_due = state_ != told_state_ || (is_stopped() && now_ - told_at_ >= repeating_time);
  if (state_.count == 0 || !is_due) return;
  told_states_.write(fmt::format("{} {}", word_for(is_stopped() ? Control::stop : Control::start), state_.count));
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
    if (word.control == Control::start) start(word);
    if (word.control == Control::waive) waive(word);
  }
  if (is_stopped() && foreign_start_ > state_.count) {
    notify_(Level::warning, "others have started without knowing of this node's stop, so the stop holds for all");
    change_to({foreign_start_ + 1, true});
  }
  take_waivers();
  tell();
}

std::string StopLatch::reason() const {
  return state_.count == 0 ? "the fleet begins stopped; start it with --start"
                           : "the fleet is stopped; end that with --start";
}

}  // namespace lento::ros2
