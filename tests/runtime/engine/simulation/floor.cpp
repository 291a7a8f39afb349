// A formation crosses a floor of rooms, with faults. Once those end, every running body that has a way has to arrive.
#include <fmt/format.h>

#include "runtime/scenario/path_file.hpp"
#include "swarm_checks.hpp"

namespace lento::test {
namespace {

constexpr double troubled_seconds = 40;
constexpr double patience_seconds = 400;

/// Rooms in rows and columns, of which each can be reached.
struct Floor {
  Floor(Scenario& scenario, Random& random)
      : columns(2 + random.below(2)), rows(1 + random.below(3)), side(4 + 1.5 * random.uniform()) {
    scenario.arena = {{0, 0}, {columns * side, rows * side}};
    const auto add_wall = [&](const Flat& from, const Flat& along, bool has_door) {
      const double width = has_door ? 0.7 + 0.7 * random.uniform() : 0;
      const double door = 0.2 + (side - width - 0.4) * random.uniform();
      const auto at = [&](double length) {
        return Value{from.x() + length * along.x(), from.y() + length * along.y()};
      };
      scenario.obstacles.push_back({.wall = {at(0), at(door)}});
      scenario.obstacles.push_back({.wall = {at(door + width), at(side)}});
    };
    const std::uint32_t hall = random.below(columns);
    for (std::uint32_t room = 0; room < columns * rows; ++room) {
      const Flat corner = middle_of(room).array() - side / 2;
      if (room % columns > 0) add_wall(corner, Flat::UnitY(), true);
      if (room >= columns) add_wall(corner, Flat::UnitX(), room % columns == hall || chance(random, 0.5));
    }
  }

  [[nodiscard]] Flat middle_of(std::uint32_t room) const {
    const std::uint32_t row = room / columns;
    return side * Flat(room % columns + 0.5, row + 0.5);
  }
  [[nodiscard]] Value somewhere(Random& random) const {
    return {columns * side * random.uniform(), rows * side * random.uniform()};
  }

  std::uint32_t columns;
  std::uint32_t rows;
  double side;
};

/// The leader never stays down, or nobody could be led.
void add_floor_faults(Scenario& scenario, Random& random) {
  scenario.timing = Timing::free;
  if (chance(random, 0.7)) scenario.faults.radio = {0.3 * random.uniform(), 0, 0, random.below(4)};
  for (const std::string& name : scenario.network.names) {
    if (!chance(random, 0.12)) continue;
    const double at = 5 + (troubled_seconds - 15) * random.uniform();
    scenario.faults.events.push_back({at, FaultKind::crash, name});
    if (name == "0" || chance(random, 0.5))
      scenario.faults.events.push_back({at + 10 * random.uniform(), FaultKind::restart, name});
  }
}

/// A jump, a route, or straight through the walls by way of a random point.
Phase random_trip(const Floor& floor, const Flat& from, const Flat& to, Random& random) {
  const Value goal{to.x(), to.y()};
  Phase phase{.agents = {"0"}, .input = {from.x(), from.y()}};
  const double speed = 0.2 + 0.25 * random.uniform();
  const std::uint32_t kind = random.below(4);
  if (kind == 0) phase.input = goal;
  if (kind == 1) {
    phase.path = {{.input = floor.somewhere(random)}, {.input = goal}};
    time_by_speed(phase.path, phase, speed);
  }
  if (kind > 1) phase.destination = {goal, speed};
  if (kind > 0 && chance(random, 0.6)) phase.wait = 1 + 2 * random.uniform();
  return phase;
}

Scenario random_floor(Random& random) {
  constexpr double gap = 0.8;
  const AgentId agents = 2 + random.below(15);
  Scenario scenario{.network = random_network(random, agents, true, 1.5),
                    .duration = 2 * patience_seconds,
                    .seed = random.bits(),
                    .selection = Selection::lag,
                    .range = 2.5 + random.uniform(),
                    .max_speed = 0.5,
                    .spacing = 0.4,
                    .body = chance(random, 0.5) ? Body{1} : Body{1, 0.2, 0.02},
                    .place_choice = chance(random, 0.3) ? PlaceChoice::nearest : PlaceChoice::named};
  scenario.network.graph = Graph(agents, {});
  const Floor floor(scenario, random);
  const std::uint32_t rooms = floor.columns * floor.rows;
  const std::uint32_t first = random.below(rooms);
  const Flat from = floor.middle_of(first);
  const Flat to = floor.middle_of((first + 1 + random.below(rooms - 1)) % rooms);
  const double half = gap * (std::ceil(std::sqrt(agents)) - 1) / 2;
  scenario.formation = {.gap = gap, .at = {-half, -half}};
  scenario.start = {.gap = gap, .at = {from.x() - half, from.y() - half}, .shuffle = true, .jitter = 0.1};
  // No pillar shuts a door, or stands on a start or a place.
  for (std::uint32_t count = random.below(3 * rooms); count > 0; --count) {
    const Barrier pillar{floor.somewhere(random), 0.1 + 0.3 * random.uniform()};
    const Flat at(pillar.at[0], pillar.at[1]);
    const auto is_clear_of = [&](const Barrier& other) { return gap_to(other, at) > pillar.radius + 0.65; };
    const double from_formations = std::min((at - from).lpNorm<Eigen::Infinity>(), (at - to).lpNorm<Eigen::Infinity>());
    if (from_formations > half + pillar.radius + 0.4 && std::ranges::all_of(scenario.obstacles, is_clear_of))
      scenario.obstacles.push_back(pillar);
  }
  scenario.leaders = {random_trip(floor, from, to, random)};
  if (chance(random, 0.8)) add_floor_faults(scenario, random);
  maybe_send_only_news(scenario, 12, 0.03);
  return scenario;
}

/// Which points a body can go between, past the walls and the wrecks, by a flood over cells and not by the planner.
class OpenFloor {
 public:
  explicit OpenFloor(const World& world)
      : parts_(Eigen::ArrayXXi::Zero(cell_of(world.plan.scenario.arena->max[0]),
                                     cell_of(world.plan.scenario.arena->max[1]))) {
    for (int x = 0; x < parts_.rows(); ++x) {
      for (int y = 0; y < parts_.cols(); ++y) parts_(x, y) = has_room(world, cell * Flat(x + 0.5, y + 0.5)) ? 0 : -1;
    }
    for (int index = 0; index < parts_.size(); ++index)
      flood(index % static_cast<int>(parts_.rows()), index / static_cast<int>(parts_.rows()), index + 1);
  }

  /// A body may rest nearer to a wall than it can pass, so a part counts that is close by.
  [[nodiscard]] bool joins(const Flat& body, const Flat& place) const {
    constexpr int near = 3;
    const int part = parts_(cell_of(place.x()), cell_of(place.y()));
    const auto around = parts_.block(cell_of(body.x()) - near, cell_of(body.y()) - near, 2 * near + 1, 2 * near + 1);
    return part > 0 && (around == part).any();
  }

 private:
  static constexpr double cell = 0.05;

  [[nodiscard]] static int cell_of(double length) { return static_cast<int>(length / cell); }

  /// With the gaps that docs/formations.md asks for, and a cell to spare.
  [[nodiscard]] static bool has_room(const World& world, const Flat& point) {
    const Scenario& scenario = world.plan.scenario;
    const double error = scenario.body->pose_error;
    const double needed = (1.1 * *scenario.spacing + 3.2 * error + cell) / 2;
    double gap = std::min(point.minCoeff(), (to_vector(scenario.arena->max) - point).minCoeff());
    for (const Barrier& barrier : scenario.obstacles) gap = std::min(gap, gap_to(barrier, point));
    for (const AgentId wreck : ids_where(world.condition.running, false))
      gap = std::min(gap, (world.states().col(wreck) - point).norm() - 0.6 * *scenario.spacing - 2 * error);
    return gap > needed;
  }

  void flood(int first_x, int first_y, int part) {
    for (std::vector<std::array<int, 2>> waiting{{first_x, first_y}}; !waiting.empty();) {
      const auto [x, y] = waiting.back();
      waiting.pop_back();
      if (parts_(x, y) != 0) continue;
      parts_(x, y) = part;
      waiting.insert(waiting.end(), {{x + 1, y}, {x - 1, y}, {x, y + 1}, {x, y - 1}});
    }
  }

  Eigen::ArrayXXi parts_;  ///< -1 where there is no room.
};

/// One that runs and has a way, but is not at its place. `knows_the_way` is false for those that no leader has reached
/// since they started over: they stand, and rightly.
std::optional<AgentId> straggler(World& world, const OpenFloor& floor, const Mask& knows_the_way) {
  const Eigen::MatrixXd places = agreed_resting_states(world.plan, world.order().held()).value();
  for (const AgentId id : ids_where(world.condition.running, true)) {
    const Flat position = world.states().col(id);
    if ((position - places.col(id)).norm() > 0.1 && knows_the_way[id] && floor.joins(position, places.col(id)))
      return id;
  }
  return std::nullopt;
}

}  // namespace

void simulate_floor(std::uint64_t seed) {
  Random random(seed, Purpose::network);
  World world(random_floor(random), {}, random);
  SwarmChecks checks(world);
  Mask knows_the_way(world.plan.graph().agents());
  const auto run_for = [&](double seconds) {
    for (const Step end = world.now + world.plan.step_of(seconds); world.now < end; checks.step()) {
      for (AgentId id = 0; id < knows_the_way.size(); ++id)
        knows_the_way[id] = world.condition.running[id] && (knows_the_way[id] || world.agent(id).reached());
    }
  };
  run_for(troubled_seconds);
  for (const OpenFloor floor(world); const std::optional<AgentId> id = straggler(world, floor, knows_the_way);
       run_for(2)) {
    if (world.plan.time_of(world.now) < patience_seconds) continue;
    const char* state = world.agent(*id).cut_off() ? "cut off" : "led";
    throw std::runtime_error(fmt::format("body {}, which is {}, has a way and does not arrive", *id, state));
  }
}

}  // namespace lento::test
