#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <lento/agents/choices.hpp>
#include <lento/agents/own_code.hpp>
#include <lento/runtime/network/choice.hpp>
#include <lento/runtime/network/network.hpp>
#include <lento/runtime/scenario/fleet.hpp>

namespace lento {

/// A state, input or offset. A single number stands for every axis.
using Value = std::vector<double>;
using ValuesByAgent = std::map<std::string, Value>;

enum class Arrangement : std::uint8_t { grid, circle, line, cube };

/// Places for all agents, in order of name.
struct Pattern {
  Arrangement shape = Arrangement::grid;
  double gap = 1;        ///< Between neighbors.
  Value at{};            ///< The first place, or the middle of a circle. Empty for the origin.
  double turn = 0;       ///< Degrees, counterclockwise about `at`.
  bool shuffle = false;  ///< By the seed.
  double jitter = 0;     ///< Each axis moves at random by up to this.
};

/// The input passes through `input` at the time `at`.
struct Waypoint {
  double at = 0;
  Value input{};
  std::optional<double> turn{};  ///< By default as at the point before.
};

/// The input takes a route round the map and the obstacles.
struct Destination {
  Value to{};
  std::optional<double> speed{};  ///< By default 60% of the slowest body's.
};

/// Who leads from `at` until the next phase.
struct Phase {
  double at = 0;
  std::vector<std::string> agents{};
  Value input{};           ///< u
  double gain = 1;         ///< δ
  ValuesByAgent inputs{};  ///< Exceptions to `input`.
  bool reselect = true;    ///< False goes on with the links selected before, for the same leaders and gain.
  /// `input` moves straight from point to point, and then stays. The exceptions do not move.
  std::vector<Waypoint> path{};
  std::string path_file{};  ///< A table of times and values, which is read if `path` is empty.

  // With a body. Each holds until a later phase gives another.
  std::optional<double> turn{};  ///< Of the formation about the input, in degrees counterclockwise.
  bool faces_travel = false;     ///< In place of that: its x axis turns to the way that the path goes.
  std::optional<Pattern> formation{};
  ValuesByAgent offsets{};

  /// In place of `path`. Without `input`, the route starts where the phase before has taken that.
  std::optional<Destination> destination{};
  /// With a body: the path stands while one is this far from its place, and slows down from half of that.
  std::optional<double> wait{};
};

enum class Keep : std::uint8_t { all, largest_component, reachable };
enum class Law : std::uint8_t { paper, own };
enum class Timing : std::uint8_t { rounds, free, live };
enum class FaultKind : std::uint8_t { crash, restart, cut, mend, stuck, lie };

[[nodiscard]] inline bool concerns_link(FaultKind kind) { return kind == FaultKind::cut || kind == FaultKind::mend; }

[[nodiscard]] inline bool concerns_running(FaultKind kind) {
  return kind == FaultKind::crash || kind == FaultKind::restart;
}

struct FaultEvent {
  double at = 0;
  FaultKind kind = FaultKind::crash;
  std::string agent{};   ///< For a link, its source.
  std::string target{};  ///< For a link only.
  /// Where one is stuck, by default where it is; or what a liar sends in place of its own.
  Value state{};
  std::optional<double> value{};  ///< What a liar sends in place of its rule's value.
};

/// What happens to messages and steps at random.
struct Radio {
  double loss = 0;  ///< The chance that a message is lost.
  double skip = 0;  ///< The chance that an agent misses a step.
  std::uint64_t least_delay_steps = 0;
  std::uint64_t most_delay_steps = 0;

  [[nodiscard]] bool is_perfect() const { return loss == 0 && skip == 0 && most_delay_steps == 0; }
};

/// Standard deviations of normal noise, on each axis.
struct Noise {
  double link = 0;     ///< On a state as each listener hears it.
  double process = 0;  ///< On a state itself, for a round or for the root of a second.
  double input = 0;    ///< On the input as each leader hears it in each step.

  bool operator==(const Noise&) const = default;
};

struct Faults {
  Radio radio{};
  std::vector<FaultEvent> events{};
  Noise noise{};
  double quantum = 0;  ///< States are rounded to multiples of it as they are sent.
};

/// Each agent's own dynamics, x' = A x + B u. Each matrix is a list of rows.
struct LinearPlant {
  std::vector<Value> a{};
  std::vector<Value> b{};
  std::vector<Value> k{};  ///< The gain. By default that of an LQR whose weights are 1.
  Coupling coupling = Coupling::estimate;
};

/// Links that come and go.
struct Schedule {
  struct Entry {
    double at = 0;
    Network network{};  ///< The links from then until the next entry.
  };

  std::vector<Entry> entries{};
  std::optional<double> repeat{};  ///< It starts over after this time. Otherwise the last entry holds.
};

struct Initial {
  Value common{};          ///< Empty for uniform in [0, 1).
  ValuesByAgent agents{};  ///< Exceptions to `common`.
};

/// Who takes which place of a formation.
enum class PlaceChoice : std::uint8_t { named, nearest };

/// A pillar `at` a point, or a `wall` through corners, seen from above. `radius` is half of its thickness.
struct Barrier {
  Value at{};
  double radius = 0;
  std::vector<Value> wall{};
  bool mapped = true;  ///< Otherwise a body learns of it only by seeing it.
};

/// Opposite corners of a box. With 2 axes it has no floor or ceiling.
struct Bounds {
  Value min{};
  Value max{};
};

struct Record {
  /// States every this many steps; 0 for the first and last only. By default every step, within 5 million rows.
  std::optional<std::uint64_t> states{};
  std::vector<std::string> tempo{};  ///< The targets whose tempos are recorded.
};

/// Where each setting was read, by its path such as `leaders.0.input`. Empty for a scenario made in code.
struct Places {
  std::map<std::string, Place> by_path;

  /// The place of `path`, or else of the nearest setting that contains it.
  [[nodiscard]] Place of(std::string path) const;
};

/// Agents speak only when they have news.
struct Send {
  double every = 0;   ///< The longest time between two messages to all.
  double within = 0;  ///< A state is news once it is farther than this from what the listeners reckon.
};

/// What to run; docs/scenarios.md describes each key. Times are in rounds, or in seconds if continuous.
struct Scenario {
  Network network{};
  Keep keep = Keep::all;
  std::vector<Phase> leaders{};
  std::optional<double> duration{};  ///< Only a live run may go without.
  Dynamics dynamics = Dynamics::discrete;
  std::optional<double> step{};  ///< h. By default short enough for an error of about 1%, and at most 0.01.
  double self_weight = 1;
  std::uint64_t seed = 1;
  Initial initial{};
  ValuesByAgent offsets{};
  std::optional<Selection> selection{};  ///< By default probe; lag with a body; none if leaders disagree.
  double epsilon = 1e-9;
  bool tree = false;
  Timing timing = Timing::rounds;
  std::optional<double> period{};   ///< Seconds of wall clock a step, when live. By default `step`.
  std::optional<double> timeout{};  ///< By default longer than any likely run of losses.
  Faults faults{};
  /// Settled means |x − resting point| ≤ tolerance on every axis. By default 1e-6, or twice a body's pose error.
  std::optional<double> tolerance{};
  Record record{};
  Fleet ros2{};

  Places places{};
  std::vector<std::string> notes{};  ///< What a person should know about how it was read.

  /// A link works only while its ends are this near. In a network without links, any two agents then have one.
  std::optional<double> range{};
  std::optional<double> max_speed{};
  std::optional<double> spacing{};
  std::optional<Pattern> start{};      ///< In place of random initial states.
  std::optional<Pattern> formation{};  ///< The offsets of those that `offsets` does not name.

  OwnCode own{};         ///< A rule or a law of one's own, which sets `selection` or `law`.
  Law law = Law::paper;  ///< So that a run folder tells what it needs.
  /// With one, times are in seconds, and `step` is their length in either model.
  std::optional<Body> body{};
  std::optional<double> vertical_spacing{};
  PlaceChoice place_choice = PlaceChoice::named;  ///< The key `places`.
  std::vector<Barrier> obstacles{};
  std::optional<Bounds> arena{};
  std::shared_ptr<const OccupancyGrid> map{};  ///< As `read_map` gives it.

  std::optional<LinearPlant> plant{};    ///< The input then moves by its A. A file's dynamics default to continuous.
  Schedule schedule{};                   ///< If it has entries, `network` becomes their union, with the mean weights.
  bool until_settled = false;            ///< The run ends once its last phase has settled. It needs no `duration`.
  std::optional<Send> send{};            ///< Without it, every agent speaks in every step.
  std::optional<double> max_duration{};  ///< The limit of `until_settled`.
};

template <>
struct Choices<Coupling> {
  static constexpr std::array names{"estimate", "direct"};
};

template <>
struct Choices<PlaceChoice> {
  static constexpr std::array names{"named", "nearest"};
};

template <>
struct Choices<Law> {
  static constexpr std::array names{"paper", "own"};
};

template <>
struct Choices<Dynamics> {
  static constexpr std::array names{"discrete", "continuous"};
};
template <>
struct Choices<Selection> {
  static constexpr std::array names = selection_names;
};
template <>
struct Choices<Arrangement> {
  static constexpr std::array names{"grid", "circle", "line", "cube"};
};
template <>
struct Choices<Keep> {
  static constexpr std::array names{"all", "largest_component", "reachable"};
};
template <>
struct Choices<Timing> {
  static constexpr std::array names{"rounds", "free", "live"};
};
template <>
struct Choices<FaultKind> {
  static constexpr std::array names{"crash", "restart", "cut", "mend", "stuck", "lie"};
};

}  // namespace lento
