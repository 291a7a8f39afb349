#pragma once

#include <array>
#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include <lento/agents/agent.hpp>
#include <lento/agents/own_code.hpp>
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
  AgentSettings rules{.dynamics = Dynamics::continuous};

  // For agents that move; 0 turns each off. With `range` or `spacing` the state is a position in 2 or 3 axes, and all
  // agents need the same three values. docs/swarms.md says what the spacing assumes.
  double range = 0;      ///< A sender is a source while it is this near: one of `sources`, or anyone if that is empty.
  double max_speed = 0;  ///< In units a second.
  double spacing = 0;    ///< It comes no nearer to anyone that it hears, source or not. It needs `max_speed`.
  std::uint32_t most_neighbors = 64;  ///< Bounds its sources by range, and those that it keeps clear of.

  OwnCode own{};  ///< A rule overrules `rules.selection`. If either fails, `step` throws OwnCodeError.

  /// With one, the state is a position in 2 or 3 axes, `agent().state()` is its place, and `rules.dynamics` is best
  /// discrete. It needs `max_speed`. All agents need a body and the same period, but each has its own figures.
  std::optional<Body> body{};

  double vertical_spacing = 0;  ///< In 3 axes, the spacing above and below, if that is to be greater.
  /// With a body and a spacing: walls and pillars, round which it takes a short route, and the box that it stays in.
  std::vector<Obstacle> obstacles{};
  std::optional<Arena> arena{};

  /// With one it drives a real robot, as the ROS 2 nodes do: it allows for late cycles, stands where it cannot be sure,
  /// and slows down if the base does worse than its `body`. It needs a speed limit, a state of 2 or 3 axes, and with a
  /// `spacing` a `body`.
  std::optional<Base> base{};
  double max_turn_rate = 1.5;      ///< In radians a second.
  bool reverse = true;             ///< Whether a differential base may back up.
  double tolerance = 0;            ///< It rests while it is this near to its place, or within its body's pose error.
  std::optional<double> facing{};  ///< At rest it turns to this angle from the formation's turn, in radians.
  double base_speed = 0;           ///< The top speed of this base, if that is less than the `max_speed` of all.
  /// The greatest `age` of a pose.
  std::chrono::nanoseconds max_pose_age = std::chrono::milliseconds(500);

  double turn = 0;  ///< With a body: what it takes the formation's turn to be until a leader reaches it, in radians.
  bool hears_everyone = false;  ///< The radio reaches all, so one that falls silent has stopped, and has not left.
  /// After which a silent neighbor is taken to stand, if that is to be longer than `timeout`.
  std::chrono::nanoseconds neighbor_timeout{};

  /// With a body and a spacing: a floor, as `read_map` gives it, which counts beside `obstacles` and `arena`.
  std::shared_ptr<const OccupancyGrid> map{};

  /// If positive, it speaks only when it has news, and to all at least this often. Command::recipients tells to whom.
  /// All agents need the same. A `timeout` under four times this is raised to that.
  std::chrono::nanoseconds send_every{};
  double send_within = 0;  ///< A state is news once it is farther than this from what the listeners reckon.
};

/// Why an agent stands, wherever its place is.
enum class Standing : std::uint8_t {
  no,
  told,       ///< By Controller::stand.
  listening,  ///< It has just started, or has more neighbors close by than `most_neighbors`.
  too_many_obstacles,
  no_leader,
  // Only with a base:
  sources_silent,
  in_obstacle,      ///< Or outside the arena.
  base_does_worse,  ///< Than its body declares, even at an eighth of its speed.
  // Only once it has been given scans:
  laser_blind,       ///< A laser misses the map's occupied cells within its reach. This one needs no base.
  laser_looks_away,  ///< No laser covers a direction in which the base can drive.
};

/// Something that a person should know of. The agent goes on safely, but not as well as it could.
struct Warning {
  enum class Kind : std::uint8_t {
    base,           ///< The base does worse than its body declares. The figure is the part of its speed that is left.
    period,         ///< `step` is not called once a period, but once in that many seconds.
    other_period,   ///< The agent has that period, in seconds.
    other_spacing,  ///< The agent has that spacing.
    clock,          ///< The agent's messages seem that many seconds old, which is beyond the timeout either way.
  };

  Kind kind = Kind::base;
  SenderId agent = 0;
  double figure = 0;
};

/// Sentences for a log. `name` stands for the warning's agent, in place of its id.
[[nodiscard]] const char* describe(Standing standing);
[[nodiscard]] std::string describe(const Warning& warning, std::string_view name = {});

/// What one control cycle asks of the host.
struct Command {
  Vector state;  ///< The model's next state, or the measured one.
  /// In units a second, in the frame that all share. With a measured state, zero while no leader reaches the agent.
  Vector velocity;
  Packet packet;         ///< To be sent to `recipients`. More do no harm.
  double speed = 0;      ///< The length of `velocity`, but negative where a differential base is to back up.
  double turn_rate = 0;  ///< In radians a second, counterclockwise.
  Standing standing = Standing::no;
  std::optional<Warning> warning{};         ///< Only in the step in which it is new.
  Recipients recipients = Recipients::all;  ///< Always all, without `send_every`.
};

/// How far a path has come that waits for the last body.
struct PathTime {
  std::chrono::duration<double> time{};  ///< Since its start, less what it has waited.
  double pace = 1;                       ///< The part of its speed at which it goes. Scale the input's rates by it.
};

/// How fast a wheel goes that is 0.1 m from the middle. It is one measure for both parts of a command.
[[nodiscard]] inline double wheel_speed(double speed, double turn_rate) {
  constexpr double half_track = 0.1;
  return std::abs(speed) + half_track * std::abs(turn_rate);
}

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

  /// Whether it is one of that agent's Recipients::interested, and so needs more of it than what goes to all.
  [[nodiscard]] bool is_interested_in(SenderId other) const;

  /// For a state that lives in the controller. `now` never goes back, and comes from a clock that the leaders
  /// share to within the timeout, such as the system clock. The result holds until the next step.
  const Command& step(std::chrono::nanoseconds now);

  /// For a robot, whose state is measured. Throws std::invalid_argument if that is not finite.
  const Command& step(std::chrono::nanoseconds now, const Vector& measured);

  /// The same with the robot's heading in radians, which a differential base and `facing` need. With a base, `age` is
  /// how much older the pose is than the body's delay allows for.
  const Command& step(std::chrono::nanoseconds now, const Vector& measured, double heading,
                      std::chrono::nanoseconds age = {});

  /// Before the step whose pose a localizer has moved by `shift`, and by `turn` radians. That is no motion of the base.
  /// It shows how wrong a pose can be, so for a while a body stays farther off by what exceeds its `pose_error`.
  void correct(const Vector& shift, double turn = 0);

  /// In place of a step, while a robot has no pose. Stop its base, and send nothing.
  void coast(std::chrono::nanoseconds now);

  /// Has the next measured step stand, and tell the others so. That is the only safe way to overrule a command. For a
  /// base that ignores slow commands, it may still drive with a greater `wheel_speed` than the one given.
  void stand(double unless_faster_than = std::numeric_limits<double>::infinity());

  /// Somebody has looked at a base that did worse than its body declares: it may go at full speed again.
  void trust_base();

  /// For one that fell silent nearby and was carried off: it is no obstacle any more, unless it is heard again.
  /// Returns whether it was one.
  bool forget(SenderId other);

  /// With a body: its offset in a new formation, before the turn. Selection goes on as it is.
  void set_offset(const Vector& offset);

  /// With a spacing: what to stay half of it away from besides the map, in place of those before. A body also routes
  /// round them. With more than `most_neighbors` it returns false, and stands.
  bool see(std::span<const Obstacle> obstacles);

  /// With a body and a spacing. What the rays hit is an obstacle from the next step on, until a later ray passes
  /// through it, or it has been in view for a second without a return; robots that it hears are none. From then on a
  /// base drives only where its lasers look. Throws std::invalid_argument for a pose, angles or limits that are not
  /// finite.
  void scan(const Scan& scan);

  /// For a leader with a body, once before each step: where to take its input from, on a path that begins at `start`
  /// and takes `length`. The path slows down once `behind` is half of `wait`, and stands at `wait`. All who lead give
  /// the same path, and share the time that it has lost.
  [[nodiscard]] PathTime follow_path(std::chrono::nanoseconds now, std::chrono::nanoseconds start,
                                     std::chrono::nanoseconds length, double wait);
  /// With a body: the longest way that this agent, or any that is farther from the leaders, has left to its place. So a
  /// leader knows how far behind the last one is. Wrecks, and those that have long got nowhere, do not count.
  [[nodiscard]] double behind() const;

  [[nodiscard]] std::uint64_t count(Verdict verdict) const;
  /// The newest that it knows of. To take over the lead, assign the next.
  [[nodiscard]] Epoch epoch() const { return agent().epoch(); }
  /// With a body: what it takes the formation's turn to be, in radians.
  [[nodiscard]] double turn() const;

  /// Whether others have kept it from getting anywhere, for as long as ten spacings take. Never while it stands.
  [[nodiscard]] bool jammed() const;
  /// Whether the map, or what it has seen, leaves it no way to its place, so that it waits as near as it can.
  [[nodiscard]] bool blocked() const;

  /// Its sources are in the order of the options, or with a range in order of id.
  [[nodiscard]] const Agent& agent() const;
  [[nodiscard]] Agent& agent();

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

/// For each column of `positions`, its column of `places`, such that the sum of the squared distances is least. The
/// time grows with up to the cube of their number. Throws std::invalid_argument if there are too few places.
[[nodiscard]] std::vector<std::size_t> nearest_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places);

}  // namespace lento
