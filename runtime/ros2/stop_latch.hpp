#pragma once

#include "runtime/ros2/fleet_plan.hpp"
#include "runtime/ros2/node.hpp"

namespace lento::ros2 {

enum class Control : std::uint8_t { stop, resume };

/// For `stop`, `resume` and `start`, in any letter case.
[[nodiscard]] std::optional<Control> control_of(std::string_view text);

/// Whether the fleet is stopped. Every node keeps the newest word and passes it on, so it holds while any node runs.
class StopLatch {
 public:
  StopLatch(const FleetPlan& fleet, Transport& transport, Notify notify);

  /// Returns whether a resume has come.
  bool listen(Nanoseconds now);
  void set(Control control, Nanoseconds now);

  [[nodiscard]] bool is_stopped() const { return word_.control == Control::stop; }
  /// The newest word was given no later than this.
  [[nodiscard]] Nanoseconds given_at() const { return word_.count; }
  /// Why it is stopped, and what to do.
  [[nodiscard]] std::string reason() const;

 private:
  struct Word {
    Nanoseconds count = 0;  ///< The highest counts. It starts from the clock, to pass those not heard of yet.
    Control control = Control::resume;
  };

  void adopt(std::string_view text);

  Notify notify_;
  Topic controls_;
  Topic heard_;
  Topic told_;
  Word word_;
  Word told_word_;
  Nanoseconds told_at_ = 0;
};

/// Sends one word to all the nodes that it finds, and ends. Throws RunError if it finds none.
class ControlSender final : public Node {
 public:
  ControlSender(const FleetPlan& fleet, Transport& transport, Control control, Notify notify);

  bool cycle(std::int64_t tick) override;

 private:
  Nanoseconds period_;
  Control control_;
  Notify notify_;
  Topic controls_;
  std::size_t reached_ = 0;
};

}  // namespace lento::ros2
