#pragma once

#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// `start` only ends a stop. `resume` does too, and where there is none, it waives the guards that ask for it.
enum class Control : std::uint8_t { stop, resume, start };

/// In any letter case.
[[nodiscard]] std::optional<Control> control_of(std::string_view text);
[[nodiscard]] const char* word_for(Control control);

/// As a person sent it.
struct Word {
  Control control = Control::stop;
  Nanoseconds sent_at = 0;  ///< See Endpoint::sent_at.
};

/// Whether the fleet is stopped. Every node passes that on, so it holds while any node runs.
///
/// Each stop has a count above all before it, and only the resume with the next count ends it. So a resume never ends
/// a stop that its reader did not know of.
class StopLatch {
 public:
  StopLatch(const FleetPlan& fleet, Transport& transport, Notify notify);

  /// Once a cycle. `words` are those that came by another topic than `control`.
  void listen(std::vector<Word> words = {});

  [[nodiscard]] bool is_stopped() const { return state_.is_stopped; }
  /// Whether this cycle has brought a resume that had no stop to end.
  [[nodiscard]] bool is_waived() const { return is_waived_; }
  /// Why it is stopped, and what to do.
  [[nodiscard]] std::string reason() const;

 private:
  struct State {
    Nanoseconds count = 0;  ///< A stop's starts from when it was sent, to pass those not heard of yet.
    bool is_stopped = false;

    bool operator==(const State&) const = default;
  };

  void change_to(const State& state);
  [[nodiscard]] bool is_settled() const;
  void adopt(const State& heard);
  void take_states();
  void take_words(std::vector<Word>& words);
  void take_waivers();
  void stop(const Word& word);
  void resume(const Word& word);
  void tell();

  Transport& transport_;
  Notify notify_;
  Nanoseconds timeout_;
  Topic controls_;
  Topic heard_states_;
  Topic told_states_;
  Topic heard_waivers_;
  Topic told_waivers_;
  State state_;
  State told_state_;
  Nanoseconds now_;
  Nanoseconds changed_at_;
  Nanoseconds told_at_ = 0;
  Nanoseconds stop_sent_at_ = 0;
  Nanoseconds foreign_resume_ = 0;  ///< The highest count of a resume that was meant for another stop.
  bool awaits_word_ = false;        ///< It has the resume from another node, and the word itself may still come.
  bool is_waived_ = false;
};

}  // namespace lento::ros2
