// Swarms that change places and travel, with faults, checked at every step. Once the faults end, they have to arrive.
#include <array>

#include "swarm_checks.hpp"

namespace lento::test {
namespace {

constexpr Step swarm_steps = 320;
constexpr Step patience_steps = 20'000;

void add_swarm_faults(Scenario& scenario, Random& random) {
  scenario.timing = Timing::free;
  if (chance(random, 0.8))
    scenario.faults.radio = {0.4 * random.uniform(), chance(random, 0.3) ? 0.2 : 0, 0, random.below(6)};
  const std::vector<std::string>& names = scenario.network.names;
  const auto time_of = [&](std::uint32_t step) { return step * scenario.step.value_or(1); };
  std::vector<FaultEvent>& events = scenario.faults.events;
  for (std::uint32_t agent = 0; agent + 1 < names.size(); ++agent) {
    const std::uint32_t step = 50 + random.below(150);
    const bool is_link = chance(random, 0.5);
    if (!chance(random, 0.25)) continue;
    const std::string target = is_link ? names[agent + 1] : "";
    events.push_back({time_of(step), is_link ? FaultKind::cut : FaultKind::crash, names[agent], target});
    const std::uint32_t end = chance(random, 0.5) ? step + random.below(100) : swarm_steps;
    events.push_back({time_of(end), is_link ? FaultKind::mend : FaultKind::restart, names[agent], target});
  }
}

Body random_body(Random& random, double max_speed, double step) {
  return {chance(random, 0.9) ? max_speed / step / (1 + 20 * random.uniform()) : HUGE_VAL,
          chance(random, 0.6) ? step * random.below(10) : 0, chance(random, 0.6) ? 0.05 * random.uniform() : 0};
}

/// Unequal ones, and some on wheels.
void add_bodies(Scenario& scenario, Random& random, bool is_flat) {
  scenario.step = scenario.step.value_or(1);
  scenario.body = random_body(random, *scenario.max_speed, *scenario.step);
  scenario.formation->gap += 0.1;
  scenario.ros2.given = true;
  for (const std::string& name : scenario.network.names) {
    scenario.ros2.robots[name] = {.base = is_flat && chance(random, 0.3) ? Base::differential : Base::holonomic,
                                  .max_speed = *scenario.max_speed * (0.5 + random.uniform()),
                                  .max_turn_rate = 0.2 / *scenario.step,
                                  .pose_topic = "pose",
                                  .body = random_body(random, *scenario.max_speed, *scenario.step)};
  }
}

/// A turned floor with ragged lumps, of which none is too near a start.
void add_map(Scenario& scenario, Random& random, const Eigen::MatrixXd& starts) {
  constexpr std::uint32_t side = 240;
  OccupancyGrid grid{side,
                     std::vector<std::uint8_t>(std::size_t{side} * side),
                     0.08 + 0.1 * random.uniform(),
                     {},
                     7 * random.uniform()};
  grid.origin = Eigen::Rotation2Dd(grid.yaw) * Eigen::Vector2d::Constant(-grid.resolution * side / 2);
  for (std::uint32_t lumps = random.below(25); lumps > 0; --lumps) {
    OccupancyGrid more = grid;
    std::uint32_t cell = (side / 2 - 30 + random.below(60)) * side + side / 2 - 30 + random.below(60);
    for (std::uint32_t count = random.below(20); count > 0; --count)
      more.blocked[cell += chance(random, 0.5) ? 1 : side] = 1;
    if (gap_to(more, starts) > *scenario.spacing / 2) grid = std::move(more);
  }
  if (gap_to(grid, starts) > *scenario.spacing / 2)
    scenario.map = std::make_shared<const OccupancyGrid>(std::move(grid));
}

/// Each body sees hardly farther than it is allowed to.
void hide_obstacles(Scenario& scenario, Random& random) {
  const Plan plan = make_plan(scenario);
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    const Abilities own = abilities_of(plan, agent);
    scenario.ros2.robots[plan.network().names[agent]].body->sight =
        *scenario.spacing + own.longest_claim() + 2 * own.pose_error + 12.01 * own.max_speed;
  }
  for (Barrier& barrier : scenario.obstacles) barrier.mapped = chance(random, 0.3);
}

/// Right up against the starts, and across the ways to the places.
void add_room(Scenario& scenario, Random& random) {
  const Eigen::MatrixXd starts = make_plan(scenario).initial;
  for (AgentId agent = 0; agent < starts.cols(); ++agent)
    scenario.initial.agents[scenario.network.names[agent]].assign(starts.col(agent).begin(), starts.col(agent).end());
  const auto somewhere = [&] { return Value{7 * random.uniform() - 3, 7 * random.uniform() - 3}; };
  for (std::uint32_t count = random.below(12); count > 0; --count) {
    const double radius = chance(random, 0.5) ? 0.6 * random.uniform() : 0;
    const Barrier barrier =
        chance(random, 0.4) ? Barrier{somewhere(), radius} : Barrier{{}, radius / 4, {somewhere(), somewhere()}};
    if (gap_to(barrier, starts) > *scenario.spacing / 2) scenario.obstacles.push_back(barrier);
  }
  if (chance(random, 0.3)) add_map(scenario, random, starts);
  if (chance(random, 0.3)) hide_obstacles(scenario, random);
  if (chance(random, 0.4)) return;
  scenario.arena.emplace();
  for (const auto& axis : starts.rowwise()) {
    scenario.arena->min.push_back(axis.minCoeff() - 0.21 - random.uniform());
    scenario.arena->max.push_back(axis.maxCoeff() + 0.21 + random.uniform());
  }
}

void add_turns(Scenario& scenario, Random& random) {
  scenario.leaders[0].path[0].turn = 400 * random.uniform();
  scenario.leaders[1].formation = Pattern{.shape = Arrangement::line, .gap = 0.6};
  if (chance(random, 0.5)) scenario.place_choice = PlaceChoice::nearest;
}

Scenario random_swarm(Random& random) {
  const AgentId agents = 3 + random.below(10);
  const bool has_range = chance(random, 0.7);
  const bool is_flat = chance(random, 0.7);
  Scenario scenario{
      .network = random_network(random, agents, true, 1.5),
      .seed = random.bits(),
      .selection = std::array{Selection::lag, Selection::lag, Selection::probe, Selection::none}.at(random.below(4)),
      .max_speed = 0.02 + 0.05 * random.uniform(),
      .spacing = 0.4,
      .formation = Pattern{.shape = is_flat ? Arrangement::circle : Arrangement::cube, .gap = 0.4 + random.uniform()}};
  if (has_range) scenario.range = 1.5 + 2 * random.uniform();
  if (has_range && chance(random, 0.8)) scenario.network.graph = Graph(agents, {});
  if (chance(random, 0.6))
    scenario.start = {
        .shape = is_flat ? Arrangement::grid : Arrangement::cube, .gap = 0.6, .shuffle = true, .jitter = 0.1};
  scenario.tree = scenario.selection != Selection::none && chance(random, 0.3);
  if (chance(random, 0.6)) {
    scenario.dynamics = Dynamics::continuous;
    scenario.step = has_range ? 0.25 : 0.03125;  // With a range, agents have to scale their weights.
    *scenario.max_speed /= *scenario.step;
  }
  if (chance(random, 0.6)) add_bodies(scenario, random, is_flat);
  const double end = swarm_steps * scenario.step.value_or(1);
  scenario.duration = 2 * patience_steps * scenario.step.value_or(1);
  scenario.leaders = {{.agents = {"0"}, .input = {0}, .path = {{end / 2, {4 * random.uniform()}}}},
                      {.at = end * 3 / 4, .agents = {"1"}, .input = {-1}}};
  if (chance(random, 0.8)) add_swarm_faults(scenario, random);
  if (!is_flat && chance(random, 0.5)) {
    scenario.vertical_spacing = 1;
    scenario.formation->gap += 0.8;
    if (scenario.start) scenario.start->gap = 1.2;
  }
  if (scenario.body && chance(random, 0.5)) add_turns(scenario, random);
  if (scenario.body && chance(random, 0.6)) add_room(scenario, random);
  maybe_send_only_news(scenario, 12, 0.03);
  return scenario;
}

/// Who has to be at its place, by what is truly the case and not by what the agents report.
class Arrival {
 public:
  explicit Arrival(World& world)
      : world_(world), plan_(world.plan), places_(agreed_resting_states(plan_, world.order().held()).value()) {}

  [[nodiscard]] bool is_complete() const {
    constexpr double near_enough = 0.1;  // Twice the greatest pose error.
    const Mask is_led = led();
    Mask is_away;
    for (AgentId id = 0; id < is_led.size(); ++id)
      is_away.push_back((world_.states().col(id) - places_.col(id)).norm() > near_enough);
    const Mask is_misled = misled(is_led);
    Mask is_excused;
    for (AgentId id = 0; id < is_led.size(); ++id)
      is_excused.push_back(is_away[id] && (!is_led[id] || is_misled[id] || is_at_a_wall(id) || is_place_walled(id) ||
                                           is_jammed_point(id)));
    // One that is held up holds up those that it touches, and without bodies also those that follow it.
    for (std::size_t pass = 0; pass < is_led.size(); ++pass) {
      for (AgentId id = 0; id < is_led.size(); ++id) {
        for (const AgentId other : ids_where(is_excused, true)) {
          const bool is_heeded = is_led[other] || plan_.scenario.selection == Selection::none;
          const bool follows = !plan_.scenario.body && is_heeded && is_linked(other, id);
          if (is_away[id] && (follows || touch(id, other))) is_excused[id] = true;
        }
      }
    }
    return is_excused == is_away;
  }

 private:
  /// How much farther off than the spacing an agent may be held.
  static constexpr double margin = 0.3;

  [[nodiscard]] bool is_linked(AgentId source, AgentId target) const {
    return weight_of(plan_, source, target) != 0 &&
           distance_between(world_.states(), source, target) <= plan_.scenario.range.value_or(HUGE_VAL);
  }

  /// Those agents, and all that a chain of links leads to from them.
  [[nodiscard]] Mask downstream_of(Mask agents) const {
    for (std::size_t pass = 0; pass < agents.size(); ++pass) {
      for (const AgentId source : ids_where(agents, true)) {
        for (AgentId id = 0; id < agents.size(); ++id) agents[id] = agents[id] || is_linked(source, id);
      }
    }
    return agents;
  }

  [[nodiscard]] Mask led() const {
    Mask is_leader(plan_.graph().agents());
    is_leader[world_.phase().leaders[0].agent] = true;
    return downstream_of(is_leader);
  }

  /// Without a rule, an estimate is also drawn to that of a source which still waits for word from the new leader.
  [[nodiscard]] Mask misled(const Mask& is_led) const {
    Mask is_misled(is_led.size());
    if (plan_.scenario.selection != Selection::none) return is_misled;
    for (const AgentId id : ids_where(is_led, false)) is_misled[id] = !world_.agent(id).cut_off();
    return downstream_of(is_misled);
  }

  [[nodiscard]] bool touch(AgentId one, AgentId other) const {
    return distance_between(squeezed(plan_, world_.states()), one, other) < *plan_.scenario.spacing + margin;
  }

  /// Only bodies are promised a way round one another. A point is given all the time that there is to find one.
  [[nodiscard]] bool is_jammed_point(AgentId id) const {
    if (plan_.scenario.body || world_.now < patience_steps) return false;
    const Eigen::MatrixXd states = world_.states();
    for (AgentId other = 0; other < states.cols(); ++other) {
      const bool is_ahead = (states.col(other) - states.col(id)).dot(places_.col(id) - states.col(id)) > 0;
      if (is_ahead && touch(id, other)) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_at_a_wall(AgentId id) const {
    return gap_to_walls(world_.states().col(id)) < (*plan_.scenario.spacing + margin) / 2;
  }

  /// No body can be at such a place. One that others hold up on its way toward it rests where it is.
  [[nodiscard]] bool is_place_walled(AgentId id) const {
    return plan_.scenario.body && gap_to_walls(places_.col(id)) < *plan_.scenario.spacing / 2 + pose_error_of(plan_);
  }

  [[nodiscard]] double gap_to_walls(const Eigen::VectorXd& at) const {
    const Scenario& scenario = plan_.scenario;
    double gap = scenario.arena ? std::min((at - to_vector(scenario.arena->min)).minCoeff(),
                                           (to_vector(scenario.arena->max) - at).minCoeff())
                                : HUGE_VAL;
    // A hit stands for its surroundings, and is noted from a pose that may be off either way.
    const double blur = *scenario.spacing / 16 + 2 * pose_error_of(plan_);
    for (const Barrier& barrier : scenario.obstacles)
      gap = std::min(gap, gap_to(barrier, at) - (barrier.mapped ? 0 : blur));
    if (scenario.map) gap = std::min(gap, gap_to(*scenario.map, at));
    return gap;
  }

  World& world_;
  const Plan& plan_;
  Eigen::MatrixXd places_;
};

}  // namespace

void simulate_swarm(std::uint64_t seed, bool must_arrive) {
  Random random(seed, Purpose::network);
  const Scenario scenario = random_swarm(random);
  World world(scenario, {}, random);
  SwarmChecks checks(world);
  checks.closest = closest_pair(squeezed(world.plan, world.plan.initial)).distance;
  while (world.now <= swarm_steps) checks.step();
  while (must_arrive && !Arrival(world).is_complete()) {
    constexpr int steps_between_looks = 50;
    require(world.now < patience_steps, world, "an agent that has a way does not arrive");
    for (int step = 0; step < steps_between_looks; ++step) checks.step();
  }
  require(world.finish().closest_distance == checks.closest, world, "the summary has another closest distance");
}

}  // namespace lento::test
