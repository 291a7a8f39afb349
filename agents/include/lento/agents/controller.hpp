#pragma once

#include <array>
#include <chrono>
#include <vector>

#include <lento/agents/agent.hpp>
#include <lento/agents/own_code.hpp>
#include <lento/agents/wire.hpp>

namespace lento {

namespace detail {
class Stages;
}  // namespace detail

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
  AgentSettings rules{.dynamics = Dynamics::continuous};

  // For agents that move; 0 turns each off. With `range` or `spacing` the state is a position in 2 or 3 axes, and all
  // agents need the same three values. docs/swarms.md says what the spacing assumes.
  double range = 0;      ///< A sender is a source while it is this near: one of `sources`, or anyone if that is empty.
  double max_speed = 0;  ///< In units a second.
  double spacing = 0;    ///< It comes no nearer to anyone that it hears, source or not. It needs `max_speed`.
  std::uint32_t most_neighbors = 64;  ///< The room that it has for sources by range, and for those to keep clear of.

  OwnCode own{};  ///< A rule overrules `rules.selection`. If either fails, `step` throws OwnCodeError.

  /// With one, the state is a position in 2 or 3 axes, `agent().state()` is its place, and `rules.dynamics` is best
  /// discrete. It needs `max_speed`. All agents need a body and the same period, but each has its own figures.
  std::optional<Body> body{};

  double vertical_spacing = 0;  ///< In 3 axes, the spacing above and below, if that is to be greater.
  /// With a body and a spacing: a map, on which it takes the shortest way, and the box that it stays in.
  std::vector<Obstacle> obstacles{};
  std::optional<Arena> arena{};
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

  Controller(const Controller& other);
  Controller(Controller&& other) noexcept;
  Controller& operator=(const Controller& other);
  Controller& operator=(Controller&& other) noexcept;
  ~Controller();

  /// See Agent::assign.
  void assign(const Role& role);

  /// Any bytes are safe. Only `accepted` ones have an effect; all are counted.
  Verdict receive(std::span<const std::byte> bytes);

  /// For a state that lives in the controller. `now` never goes back, and comes from a clock that the leaders
  /// share to within the timeout, such as the system clock. The result holds until the next step.
  const Command& step(std::chrono::nanoseconds now);

  /// For a robot, whose state is measured. Throws std::invalid_argument if that is not finite.
  const Command& step(std::chrono::nanoseconds now, const Vector& measured);

  /// With a body: its offset in a new formation, before the turn. Selection goes on as it is.
  void set_offset(const Vector& offset);

  /// With a spacing: what to stay half of it away from besides the map, in place of those before. It plans no way
  /// round them. With more than `most_neighbors` it returns false, and stands.
  bool see(std::span<const Obstacle> obstacles);

  [[nodiscard]] std::uint64_t count(Verdict verdict) const { return counts_.at(static_cast<std::size_t>(verdict)); }

  /// Whether others have kept it from getting anywhere, for as long as ten spacings take.
  [[nodiscard]] bool jammed() const;
  /// Whether the map keeps it from its place, so that it waits as near as it can.
  [[nodiscard]] bool blocked() const;

  /// Its sources are in the order of the options, or with a range in order of id.
  [[nodiscard]] const Agent& agent() const;
  [[nodiscard]] Agent& agent();

 private:
  [[nodiscard]] Verdict judge(std::span<const std::byte> bytes);
  const Command& command(const Vector& change);

  SenderId id_;
  double period_seconds_;
  std::vector<detail::Stages> stages_;  ///< Just one. A vector needs no more than the name here, and can be copied.
  Command command_;
  std::array<std::uint64_t, static_cast<std::size_t>(Verdict::unknown_sender) + 1> counts_{};
};

/// For each column of `positions`, its column of `places`, such that the sum of the squared distances is least. The
/// time grows with up to the cube of their number. Throws std::invalid_argument if there are too few places.
[[nodiscard]] std::vector<std::size_t> nearest_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places);

}  // namespace lento
