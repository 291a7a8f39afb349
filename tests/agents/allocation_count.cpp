// A program of its own, because it wraps malloc, which is where both operator new and Eigen allocate.
#include <algorithm>
#include <iostream>

#include <lento/agents/controller.hpp>

namespace {
std::size_t& allocations() {
  static std::size_t count = 0;
  return count;
}
}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name): glibc's names
extern "C" void* __libc_malloc(std::size_t bytes);
extern "C" void* malloc(std::size_t bytes) noexcept {
  ++allocations();
  return __libc_malloc(bytes);
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)

namespace {

using namespace lento;

/// Three robots in a row, through a leader switch, a silence and garbage. Returns whether nothing was allocated.
bool steps_without_allocating(Selection selection, bool tree) {
  const std::size_t at_start = allocations();
  std::vector<Controller> fleet;
  for (SenderId id = 0; id < 3; ++id) {
    fleet.emplace_back(
        ControllerOptions{.id = id,
                          .sources = {{(id + 1) % 3}, {(id + 2) % 3}},
                          .state = Vector::Constant(3, static_cast<double>(id)),
                          .rules = {.dynamics = Dynamics::continuous, .selection = selection, .tree = tree}});
  }
  const std::size_t constructed = allocations();
  for (int step = 0; step < 3000; ++step) {
    const auto epoch = static_cast<Epoch>(step / 1000);
    if (step % 1000 == 0) fleet[epoch].assign({epoch, 1, Vector::Ones(3)});
    for (Controller& robot : fleet) {
      const std::chrono::milliseconds now(20 * step);
      if (step % 1000 == 800) robot.agent().allow_pruning();
      const Command& command = step % 2 == 0 ? robot.step(now) : robot.step(now, robot.agent().state());
      const bool is_jammed = step > 1200 && step < 1400;
      for (Controller& listener : fleet)
        listener.receive(command.packet.bytes().first(is_jammed ? 9 : command.packet.size));
    }
  }
  // The construction shows that the counter works.
  return constructed > at_start && allocations() == constructed;
}

/// Copies of robots that change places and travel, with less room than they have neighbors.
bool moves_without_allocating(Selection selection) {
  const std::optional<Body> body = selection == Selection::lag ? std::optional(Body{2, 0.1, 0.01}) : std::nullopt;
  std::vector<Obstacle> obstacles;
  if (body) obstacles = {{{2.5, -1}, {2.5, 2}}, {{-2, 0}, {-2, 0}, 0.5}};
  constexpr int robots = 9;
  std::vector<Controller> originals;
  originals.reserve(robots);
  for (int id = 0; id < robots; ++id) {
    originals.emplace_back(ControllerOptions{.id = static_cast<SenderId>(id),
                                             .state = Eigen::Vector2d(id, id % 2),
                                             .offset = Eigen::Vector2d(-id, 0),
                                             .timeout = std::chrono::milliseconds(60),
                                             .rules = {.dynamics = Dynamics::continuous, .selection = selection},
                                             .range = 3.5,
                                             .max_speed = 1,
                                             .spacing = 0.4,
                                             .most_neighbors = 4,
                                             .body = body,
                                             .obstacles = obstacles,
                                             .base = body ? std::optional(Base::holonomic) : std::nullopt,
                                             .send_every = std::chrono::milliseconds(body ? 15 : 0)});
  }
  std::vector<Controller> fleet = originals;
  fleet[0].assign({1, 1, Eigen::Vector2d(6, 0)});
  const std::size_t constructed = allocations();
  bool has_travelled = false;
  for (int step = 0; step < 2000; ++step) {
    has_travelled = has_travelled || fleet[0].agent().state()[0] > 1;
    for (Controller& robot : fleet) {
      const std::chrono::milliseconds now(20 * step);
      // In the end the bases are stuck, which brings out the watches and their warnings.
      const Command& command =
          step < 1500 ? robot.step(now)
                      : robot.step(2 * now, Eigen::Vector2d(-5, static_cast<double>(&robot - fleet.data())), 0);
      for (Controller& listener : fleet) listener.receive(command.packet.bytes());
    }
  }
  return allocations() == constructed && has_travelled;
}

/// A robot on a floor with a wall, whose laser finds a ring that comes and goes.
bool scans_without_allocating() {
  constexpr std::size_t side = 100;
  OccupancyGrid floor{side, std::vector<std::uint8_t>(side * side), 0.1, {-5, -5}};
  for (std::size_t row = 30; row < 70; ++row) floor.blocked[row * side + 60] = OccupancyGrid::unknown;
  floor.blocked[50 * side + 60] = 1;
  const Controller original({.state = Vector::Zero(2),
                             .rules = {},
                             .range = 3,
                             .max_speed = 1,
                             .spacing = 0.4,
                             .body = Body{2},
                             .map = std::make_shared<const OccupancyGrid>(floor)});
  std::vector<Controller> copies(1, original);
  Controller& robot = copies[0];
  robot.assign({1, 1, Eigen::Vector2d(3, 0)});
  std::vector<float> ranges(1080);
  const std::size_t constructed = allocations();
  Eigen::Vector2d position(0, 0);
  for (int step = 0; step < 1000; ++step) {
    std::ranges::fill(ranges, step < 200 ? 0.7F + 0.002F * static_cast<float>(step) : HUGE_VALF);
    if (step % 5 == 0) robot.scan({position, 0, ranges, -3.14, 6.28 / 1080, 8});
    position = robot.step(std::chrono::milliseconds(20 * step)).state;
  }
  return allocations() == constructed && (position - Eigen::Vector2d(3, 0)).norm() < 0.05;
}

/// Robots that meet in a corridor, of which the leader's path waits, and one falls silent in it.
bool takes_turns_without_allocating() {
  std::vector<Controller> fleet;
  for (const double x : {-2.0, -3.0, 2.0, 3.0}) {
    fleet.emplace_back(ControllerOptions{
        .id = fleet.size(),
        .state = Eigen::Vector2d(x, 0),
        .offset = Eigen::Vector2d(x < 0 ? x + 5 : x - 5, 0),
        .timeout = std::chrono::milliseconds(60),
        .rules = {.selection = Selection::lag},
        .range = 9,
        .max_speed = 1,
        .spacing = 0.4,
        .body = Body{2},
        .obstacles = {{{-1, 0.35}, {1, 0.35}}, {{-1, -0.35}, {1, -0.35}}, {{0, 0.35}, {0, 9}}, {{0, -0.35}, {0, -9}}}});
  }
  const std::size_t constructed = allocations();
  bool has_wreck = false;
  double farthest_aside = 0;
  for (int step = 0; step < 3000; ++step) {
    const std::chrono::milliseconds now(20 * step);
    const double time = fleet[0].follow_path(now, {}, std::chrono::seconds(1), 2).time.count();
    fleet[0].assign({.epoch = 1,
                     .gain = 1,
                     .input = Eigen::Vector2d(0, 0.01 * std::min(time, 1.0)),
                     .destination = Eigen::Vector2d(0, 0.01)});
    for (Controller& robot : std::span(fleet).subspan(has_wreck ? 1 : 0)) {
      const Command& command = robot.step(now);
      has_wreck = has_wreck || (&robot == fleet.data() && command.state[0] > 0);
      farthest_aside = std::max(farthest_aside, std::abs(command.state[1]));
      for (Controller& listener : fleet) listener.receive(command.packet.bytes());
    }
  }
  return allocations() == constructed && has_wreck && farthest_aside > 9;
}

}  // namespace

int main() {
  int failed = 0;
  for (const Selection selection :
       {Selection::none, Selection::eigenvector, Selection::tempo, Selection::probe, Selection::lag}) {
    for (const bool tree : {false, true}) failed += steps_without_allocating(selection, tree) ? 0 : 1;
  }
  for (const Selection selection : {Selection::none, Selection::probe, Selection::lag})
    failed += moves_without_allocating(selection) ? 0 : 1;
  failed += scans_without_allocating() ? 0 : 1;
  failed += takes_turns_without_allocating() ? 0 : 1;
  std::cout << failed << " of 15 cases allocate while stepping\n";
  return failed;
}
