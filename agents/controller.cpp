#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "agents/rules/rule.hpp"
#include "agents/stages.hpp"
#include <lento/agents/controller.hpp>

namespace lento {
namespace {

void require_option(bool holds, const char* rule) {
  if (!holds) throw std::invalid_argument(std::string("lento::Controller: ") + rule);
}

struct ListedSources {
  explicit ListedSources(const ControllerOptions& options) {
    for (const ControllerOptions::Link& link : options.sources) {
      require_option(link.source != options.id && std::find(ids.begin(), ids.end(), link.source) == ids.end(),
                     "each source needs an id of its own, other than the agent's");
      require_option(link.weight != 0 && std::isfinite(link.weight),
                     "each source needs a finite weight other than zero");
      ids.push_back(link.source);
      weights.push_back(link.weight);
    }
  }

  std::vector<SenderId> ids;
  std::vector<double> weights;
};

AgentSettings settings_for(const ControllerOptions& options) {
  require_option(options.period.count() > 0 && options.timeout >= options.period,
                 "the period must be positive, and the timeout at least as long");
  AgentSettings settings = options.rules;
  settings.step = std::chrono::duration<double>(options.period).count();
  settings.timeout = options.timeout.count();
  settings.sources_change = options.range > 0;
  if (options.own.rule) settings.selection = Selection::own;
  require_option(options.own.rule || !rule_of(settings.selection).needs_own_code, "Selection::own needs own.rule");
  return settings;
}

MotionLimits limits_for(const ControllerOptions& options, double period_seconds) {
  MotionLimits limits{.range = options.range,
                      .max_step = options.max_speed * period_seconds,
                      .spacing = options.spacing,
                      .step_ticks = options.period.count(),
                      .blind_ticks = options.timeout.count(),
                      .most_neighbors = options.most_neighbors};
  const Body body = options.body.value_or(Body{});
  require_option(body.max_acceleration > 0 && body.delay >= 0 && body.delay <= longest_delay_steps * period_seconds &&
                     body.pose_error >= 0 && std::isfinite(body.pose_error) && (!options.body || options.max_speed > 0),
                 "a body needs max_speed, a positive acceleration, and a delay and a pose error that are not negative");
  limits.has_bodies = options.body.has_value();
  limits.own = Abilities::of(body, options.max_speed, period_seconds);
  limits.longest_claim = options.body ? limits.own.longest_claim() : 0;
  require_option(options.range >= 0 && options.max_speed >= 0 && options.spacing >= 0 &&
                     std::isfinite(options.max_speed + options.spacing),
                 "range, max_speed and spacing must not be negative");
  require_option(options.spacing == 0 || options.max_speed > 0, "spacing needs max_speed");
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

void require_usable(std::span<const Obstacle> obstacles) {
  for (const Obstacle& obstacle : obstacles) {
    require_option(obstacle.from.allFinite() && obstacle.to.allFinite() && obstacle.radius >= 0,
                   "an obstacle must be finite, and its radius not negative");
  }
}

std::shared_ptr<const Map> map_for(const ControllerOptions& options) {
  if (options.obstacles.empty() && !options.arena) return nullptr;
  require_option(options.body && options.spacing > 0, "obstacles and an arena need a body and a spacing");
  require_usable(options.obstacles);
  const Eigen::Index axes = options.state.size();
  Arena arena;
  arena.min.head(axes) = options.arena.value_or(arena).min.head(axes);
  arena.max.head(axes) = options.arena.value_or(arena).max.head(axes);
  require_option(((arena.max - arena.min).array() >= options.spacing).all(), "the arena must be a spacing wide");
  return std::make_shared<const Map>(Surroundings{options.obstacles, arena, options.spacing, options.body->pose_error});
}

}  // namespace

Controller::Controller(const ControllerOptions& options)
    : id_(options.id), period_seconds_(std::chrono::duration<double>(options.period).count()) {
  const AgentSettings settings = settings_for(options);
  const ListedSources listed(options);
  const MotionLimits limits = limits_for(options, period_seconds_);
  const detail::Identity identity{
      options.id, listed.ids, listed.weights,  options.state, options.offset, options.sources.empty(),
      0,          0,          map_for(options)};
  stages_.emplace_back(settings, limits, identity, options.own).reserve();
}

Controller::Controller(const Controller& other) = default;
Controller::Controller(Controller&& other) noexcept = default;
Controller& Controller::operator=(const Controller& other) = default;
Controller& Controller::operator=(Controller&& other) noexcept = default;
Controller::~Controller() = default;

Verdict Controller::judge(std::span<const std::byte> bytes) {
  SenderId sender = 0;
  Message message;
  if (const Verdict verdict = decode(bytes, sender, message); verdict != Verdict::accepted) return verdict;
  detail::Stages& stages = stages_[0];
  if (stages.has_position() && sender == id_) return Verdict::unknown_sender;
  if (stages.has_position() && message.position.size() != agent().dimension()) return Verdict::foreign;
  return stages.hear(sender, view_of(message));
}

Verdict Controller::receive(std::span<const std::byte> bytes) {
  const Verdict verdict = judge(bytes);
  ++counts_.at(static_cast<std::size_t>(verdict));
  return verdict;
}

const Command& Controller::command(const Vector& change) {
  command_.state = stages_[0].state();
  command_.velocity = change / period_seconds_;
  command_.packet = encode(id_, stages_[0].message());
  return command_;
}

const Command& Controller::step(std::chrono::nanoseconds now) { return command(stages_[0].step(now.count())); }

const Command& Controller::step(std::chrono::nanoseconds now, const Vector& measured) {
  return command(stages_[0].step(now.count(), {&measured}));
}

void Controller::assign(const Role& role) {
  agent().assign(
      {role.epoch, role.gain, role.input, role.rate * period_seconds_, role.turn, role.turn_rate * period_seconds_});
}

void Controller::set_offset(const Vector& offset) {
  require_option(stages_[0].tracker().motion() != nullptr && stages_[0].tracker().motion()->limits().has_bodies &&
                     offset.size() == agent().dimension() && is_usable_state(offset),
                 "a new offset needs a body, and must be finite and match the state");
  stages_[0].tracker().set_offset(point_of(offset));
}

bool Controller::see(std::span<const Obstacle> obstacles) {
  Motion* motion = stages_[0].tracker().motion();
  require_option(motion != nullptr && motion->limits().spacing > 0, "obstacles need a spacing");
  require_usable(obstacles);
  motion->obstacles().see(obstacles, motion->limits().most_neighbors);
  return !motion->obstacles().has_too_many();
}

bool Controller::jammed() const { return stages_[0].tracker().holdups().is_jammed; }

bool Controller::blocked() const { return stages_[0].tracker().holdups().is_blocked; }

const Agent& Controller::agent() const { return stages_[0].agent(); }

Agent& Controller::agent() { return stages_[0].agent(); }

}  // namespace lento
