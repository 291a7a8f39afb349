#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "agents/controller/options.hpp"
#include "agents/map/grid.hpp"
#include "agents/rules/rule.hpp"

namespace lento::detail {
namespace {

double seconds_in(std::chrono::nanoseconds time) { return std::chrono::duration<double>(time).count(); }

std::chrono::nanoseconds timeout_for(const ControllerOptions& options) {
  return std::max(options.timeout, least_heartbeats * options.send_every);
}

AgentSettings settings_for(const ControllerOptions& options) {
  AgentSettings settings = options.rules;
  settings.step = seconds_in(options.period);
  settings.timeout = timeout_for(options).count();
  settings.sources_change = options.range > 0;
  if (options.own.rule) settings.selection = Selection::own;
  require_option(options.own.rule || !rule_of(settings.selection).needs_own_code, "Selection::own needs own.rule");
  return settings;
}

void check_base(const ControllerOptions& options) {
  const Eigen::Index axes = options.state.size();
  require_option(options.tolerance >= 0 && std::isfinite(options.tolerance), "the tolerance must not be negative");
  require_option(options.reverse || options.base == Base::differential,
                 "only a differential base can go without reverse");
  require_option(options.base || (!options.facing && options.base_speed == 0), "facing and base_speed need a base");
  require_option(!options.base || options.spacing == 0 || options.body,
                 "a base keeps a spacing only with a body; measure one with lento calibrate");
  if (!options.base && options.tolerance == 0) return;
  require_option(
      options.base_speed >= 0 && std::isfinite(options.base_speed) && options.max_speed + options.base_speed > 0,
      "a base and a tolerance need max_speed");
  require_option(axes == 2 || (axes == max_position_axes && options.base != Base::differential),
                 "a base and a tolerance need a state of 2 axes, or of 3 unless the base is differential");
  require_option(options.max_turn_rate > 0 && std::isfinite(options.max_turn_rate) && options.max_pose_age.count() > 0,
                 "max_turn_rate and max_pose_age must be positive");
  const bool can_rest = options.tolerance > 0 || (options.body && options.body->pose_error > 0);
  require_option(!options.facing || (std::isfinite(*options.facing) && can_rest),
                 "facing must be finite, and needs a tolerance within which the robot is at its place");
}

Abilities abilities_for(const ControllerOptions& options) {
  constexpr double steps_of_jitter = 2;  // One cycle may come a whole period late.
  const double period = seconds_in(options.period);
  const Body body = options.body.value_or(Body{});
  require_option(body.max_acceleration > 0 && body.delay >= 0 && body.delay <= longest_delay_steps * period &&
                     body.pose_error >= 0 && std::isfinite(body.pose_error) && (!options.body || options.max_speed > 0),
                 "a body needs max_speed, a positive acceleration, and a delay and a pose error that are not negative");
  check_base(options);
  Abilities abilities = Abilities::of(body, options.max_speed, period);
  abilities.rest_radius = std::max(abilities.rest_radius, options.tolerance);
  if (!options.base) return abilities;
  const double base_speed = options.base_speed > 0 ? options.base_speed : options.max_speed;
  abilities.add({*options.base, base_speed, options.max_turn_rate, options.reverse, options.facing}, period);
  const double pose_steps = std::clamp<double>(seconds_in(options.max_pose_age) / period, 1, longest_delay_steps);
  abilities.most_pose_steps = static_cast<int>(std::ceil(pose_steps));
  abilities.repeats = steps_of_jitter;
  return abilities;
}

}  // namespace

void require_option(bool holds, const char* rule) {
  if (!holds) throw std::invalid_argument(std::string("lento::Controller: ") + rule);
}

void require_usable(std::span<const Obstacle> obstacles) {
  for (const Obstacle& obstacle : obstacles) {
    require_option(obstacle.from.allFinite() && obstacle.to.allFinite() && obstacle.radius >= 0,
                   "an obstacle must be finite, and its radius not negative");
  }
}

MotionLimits limits_for(const ControllerOptions& options) {
  require_option(options.period.count() > 0 && options.timeout >= options.period,
                 "the period must be positive, and the timeout at least as long");
  require_option(options.send_every.count() >= 0 && options.send_every <= std::chrono::hours(1) &&
                     options.send_within >= 0 && (options.send_within == 0 || options.send_every.count() > 0),
                 "send_every must be from 0 to an hour, and send_within needs it and must not be negative");
  require_option(options.range >= 0 && options.max_speed >= 0 && options.spacing >= 0 &&
                     std::isfinite(options.max_speed + options.spacing),
                 "range, max_speed and spacing must not be negative");
  require_option(options.spacing == 0 || options.max_speed > 0, "spacing needs max_speed");
  require_option(
      options.spacing == 0 || !(options.state.array().abs() > most_spacings_from_origin * options.spacing).any(),
      "the state is so far out that rounding breaks the spacing; move the origin near to it");
  MotionLimits limits{.range = options.range,
                      .max_step = options.max_speed * seconds_in(options.period),
                      .spacing = options.spacing,
                      .step_ticks = options.period.count(),
                      .blind_ticks = std::max(timeout_for(options), options.neighbor_timeout).count(),
                      .radio = options.hears_everyone ? Hearing::everywhere : Hearing::unknown,
                      .most_neighbors = options.most_neighbors,
                      .has_bodies = options.body.has_value(),
                      .own = abilities_for(options),
                      .oldest_ticks = timeout_for(options).count()};
  // The others may be as fast as max_speed, however slow this base is.
  if (options.body)
    limits.longest_claim = Abilities::of(*options.body, options.max_speed, seconds_in(options.period)).longest_claim();
  require_option(!limits.has_positions() || (options.state.size() >= 2 && options.state.size() <= max_position_axes &&
                                             options.most_neighbors > 0),
                 "range, spacing and body need a state of 2 or 3 axes, and room for neighbors");
  require_option(options.range == 0 || options.own.rule || !rule_of(options.rules.selection).needs_fixed_network,
                 "that selection needs fixed links; with a range, use lag or probe");
  if (options.vertical_spacing == 0) return limits;
  require_option(options.spacing > 0 && options.vertical_spacing >= options.spacing &&
                     std::isfinite(options.vertical_spacing) && options.state.size() == max_position_axes,
                 "vertical_spacing needs 3 axes, and a spacing that is no greater");
  limits.height_scale = options.spacing / options.vertical_spacing;
  return limits;
}

std::shared_ptr<const Map> map_for(const ControllerOptions& options) {
  const bool routes = options.body && options.spacing > 0;
  require_option(routes || (options.obstacles.empty() && !options.arena && !options.map),
                 "a map, obstacles and an arena need a body and a spacing");
  if (!routes) return nullptr;
  require_option(!options.map || is_usable(*options.map),
                 "a map needs whole rows of cells, a positive resolution and a finite origin");
  require_usable(options.obstacles);
  const Eigen::Index axes = options.state.size();
  Arena arena;
  arena.min.head(axes) = options.arena.value_or(arena).min.head(axes);
  arena.max.head(axes) = options.arena.value_or(arena).max.head(axes);
  require_option(((arena.max - arena.min).array() >= options.spacing).all(), "the arena must be a spacing wide");
  return std::make_shared<const Map>(Surroundings{options.obstacles, arena, options.spacing, options.body->pose_error,
                                                  options.map, options.state.head<2>()});
}

Stages stages_for(const ControllerOptions& options, const MotionLimits& limits, std::shared_ptr<const Map> map) {
  std::vector<SenderId> ids;
  std::vector<double> weights;
  for (const ControllerOptions::Link& link : options.sources) {
    require_option(link.source != options.id && std::ranges::find(ids, link.source) == ids.end(),
                   "each source needs an id of its own, other than the agent's");
    require_option(link.weight != 0 && std::isfinite(link.weight), "each source needs a finite weight other than zero");
    ids.push_back(link.source);
    weights.push_back(link.weight);
  }
  require_option(std::isfinite(options.turn), "the turn must be finite");
  Stages stages(settings_for(options), limits,
                {.id = options.id,
                 .sources = ids,
                 .weights = weights,
                 .state = options.state,
                 .offset = options.offset,
                 .hears_anyone = options.sources.empty(),
                 .turn = options.turn,
                 .map = std::move(map),
                 .tick_length = seconds_in(std::chrono::nanoseconds(1))},
                options.own, {options.send_every.count(), options.send_within});
  stages.reserve();
  return stages;
}

}  // namespace lento::detail
