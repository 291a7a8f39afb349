#pragma once

#include <array>
#include <chrono>
#include <vector>

#include <lento/agents/agent.hpp>
#include <lento/agents/wire.hpp>

namespace lento {

struct ControllerOptions {
  struct Link {
    SenderId source = 0;
    double weight = 1;  ///< w_ij. In the continuous model, per second.
  };

  SenderId id = 0;
  std::vector<Link> sources{};
  Vector state{};                                                   ///< At the start. It sets the dimension.
  Vector offset{};                                                  ///< In a formation. Empty means zero.
  std::chrono::nanoseconds period = std::chrono::milliseconds(20);  ///< How often `step` is called.
  std::chrono::nanoseconds timeout = std::chrono::seconds(1);       ///< After which a source counts as silent.
  /// `timeout` is taken from above, and so is `step`: the continuous model runs in real time.
  Rules rules{.dynamics = Dynamics::continuous};
};

/// What one control cycle asks of the host.
struct Command {
  Vector state;     ///< The model's next state, or the measured one.
  Vector velocity;  ///< In units a second. With a measured state, zero while no leader reaches the agent.
  Packet packet;    ///< To be sent to every listener.
};

/// An Agent for a control loop: it speaks in bytes, seconds and velocities. It has no threads, reads no clock, and
/// allocates nothing after construction. Call it from one thread at a time.
///
/// Hand `receive` whatever arrives, call `step` once a period, and `assign` when this agent starts to lead.
class Controller {
 public:
  /// Throws std::invalid_argument for options that cannot work.
  explicit Controller(const ControllerOptions& options);

  /// See Agent::assign.
  void assign(const Role& role) { agent_.assign(role); }

  /// Any bytes are safe. Only `accepted` ones have an effect; all are counted.
  Verdict receive(std::span<const std::byte> bytes);

  /// For a state that lives in the controller. `now` never goes back, and comes from a clock that the leaders
  /// share to within the timeout, such as the system clock. The result holds until the next step.
  const Command& step(std::chrono::nanoseconds now);

  /// For a robot, whose state is measured. Throws std::invalid_argument if that is not finite.
  const Command& step(std::chrono::nanoseconds now, const Vector& measured);

  [[nodiscard]] std::uint64_t count(Verdict verdict) const { return counts_.at(static_cast<std::size_t>(verdict)); }

  /// Its sources are in the order of the options.
  [[nodiscard]] const Agent& agent() const { return agent_; }
  [[nodiscard]] Agent& agent() { return agent_; }

 private:
  [[nodiscard]] Verdict judge(std::span<const std::byte> bytes);
  const Command& command(const Vector& change);

  SenderId id_;
  double period_seconds_;
  Agent agent_;
  Command command_;
  std::array<std::uint64_t, static_cast<std::size_t>(Verdict::unknown_sender) + 1> counts_{};
};

}  // namespace lento
