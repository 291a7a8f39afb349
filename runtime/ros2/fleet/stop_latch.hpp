#pragma once

#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// `start`, which may also be written `resume`, ends a stop. `waive` says that a person has looked at what makes a
/// robot stand.
enum class Control : std::uint8_t { stop, start, waive };

[[nodiscard]] const char* word_for(Control control);

/// As a person or a command sent it.
struct Word {
  Control control = Control::stop;
  /// After `start`, the count of the stop that it ends. After the others, a ticket that the nodes confirm.
  std::optional<Nanoseconds> number{};
  Nanoseconds sent_at = 0;  ///< See Endpoint::sent_at.
};

/// In any letter case.
[[nodiscard]] std::optional<Word> word_in(std::string_view text, Nanoseconds sent_at = 0);

/// Whether the fleet is stopped. Every node passes that on, so it holds while any node runs.
///
/// Each stop has a count above all before it, and only the start with the next count ends it. So a start never ends
/// a stop that its reader did not know of.
class StopLatch {
 public:
  StopLatch(const FleetPlan& fleet, Transport& transport, Notify notify);

  /// Once a cycle. `words` are those that came by another topic than `control`.
  void listen(std::vector<Word> words = {});

  [[nodiscard]] bool is_stopped() const { return state_.is_stopped; }
  [[nodiscard]] Nanoseconds count() const { return state_.count; }
  /// That of the last word that it has obeyed, or 0.
  [[nodiscard]] Nanoseconds ticket() const { return ticket_; }
  /// Whether it has ever had a start from its sender, and not only passed on by another node.
  [[nodiscard]] bool was_told_to_start() const { return was_told_to_start_; }
  /// Whether this cycle has brought a waiver.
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
  void start(const Word& word);
  void waive(const Word& word);
  [[nodiscard]] bool is_older_than_stop(const Word& word) const;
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
  Nanoseconds foreign_start_ = 0;  ///< The highest count of a start that was meant for another stop.
  Nanoseconds ticket_ = 0;
  bool was_told_to_start_ = false;
  bool is_waived_ = false;
};

}  // namespace lento::ros2
