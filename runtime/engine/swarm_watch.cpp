#include <fmt/format.h>

#include "runtime/engine/swarm_watch.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {

bool breaks_spacing(const Plan& plan, double distance) {
  constexpr double rounding = 1e-9;
  constexpr double part_of_a_coordinate = 4e-15;  // A few roundings of it, which show in UTM coordinates.
  const double shortfall = plan.scenario.spacing.value_or(0) * (1 - rounding) - distance;
  return shortfall > 0 && shortfall > part_of_a_coordinate * plan.initial.cwiseAbs().maxCoeff();
}

std::string spacing_warning(const Plan& plan, double distance, std::string_view who) {
  return fmt::format("the spacing of {} was broken: {} came within {:.4g}; docs/swarms.md lists what it relies on",
                     plan.scenario.spacing.value_or(0), who, distance);
}

SwarmWatch::SwarmWatch(const Plan& plan) : plan_(plan), reached_(plan.graph().agents(), true), located_(reached_) {}

void SwarmWatch::renew(const Eigen::MatrixXd& positions) {
  constexpr double margin_part = 0.25;
  const double radius =
      std::max(plan_.scenario.range.value_or(0), closest_->distance / height_scale_of(plan_.scenario));
  margin_ = margin_part * radius;
  nearby_ = Nearby(listed_positions_ = positions, std::max(radius + margin_, std::numeric_limits<double>::min()));
}

void SwarmWatch::watch_unlocated(double time) {
  if (!unlocated_) unlocated_ = ids_where(located_, false);
  for (const AgentId agent : *unlocated_) {
    if (located_[agent]) located_late_.push_back({plan_.network().names[agent], time});
  }
  std::erase_if(*unlocated_, [&](AgentId agent) -> bool { return located_[agent]; });
}

void SwarmWatch::watch_closest(double time, const Eigen::MatrixXd& positions) {
  const Eigen::MatrixXd scaled = squeezed(plan_, positions);
  if (!closest_) {
    const std::vector<AgentId> agents = ids_where(located_, true);
    if (agents.size() < 2) return;
    const Pair first = closest_pair(scaled(Eigen::all, agents));
    closest_ = {agents[first.one], agents[first.other], first.distance};
    closest_at_ = time;
    renew(positions);
  }
  if (closest_->distance == 0 && !plan_.scenario.range) return;
  if (2 * (positions - listed_positions_).colwise().norm().maxCoeff() > margin_) renew(positions);
  for (AgentId agent = 0; agent < located_.size(); ++agent) {
    for (const AgentId other : nearby_.of(agent)) {
      if (other > agent) break;
      if (const double distance = distance_between(scaled, agent, other);
          distance < closest_->distance && located_[agent] && located_[other]) {
        closest_ = {other, agent, distance};
        closest_at_ = time;
      }
    }
  }
}

void SwarmWatch::watch_reach(const Eigen::MatrixXd& positions, const std::vector<AgentId>& leaders,
                             const LinkBook& links, std::vector<Event>& events) {
  const Mask& running = links.condition().running;
  Mask reached(running.size());
  std::vector<AgentId> frontier = leaders;
  for (const AgentId leader : leaders) reached[leader] = true;
  for (std::size_t next = 0; next < frontier.size() && closest_; ++next) {
    const AgentId source = frontier[next];
    for (const AgentId target : nearby_.of(source)) {
      if (reached[target] || !running[target] || distance_between(positions, source, target) > *plan_.scenario.range)
        continue;
      if (weight_of(plan_, source, target) == 0 || links.is_cut(source, target)) continue;
      reached[target] = true;
      frontier.push_back(target);
    }
  }
  Event split{.kind = EventKind::split};
  Event reunion{.kind = EventKind::reunion};
  for (AgentId agent = 0; agent < reached.size(); ++agent) {
    if (!running[agent] || reached[agent] == reached_[agent]) continue;
    reached_[agent] = reached[agent];
    (reached[agent] ? reunion : split).agents.push_back(plan_.network().names[agent]);
  }
  if (!split.agents.empty()) events.push_back(std::move(split));
  if (!reunion.agents.empty()) events.push_back(std::move(reunion));
}

std::string SwarmWatch::names_of(const Pair& pair) const {
  const std::vector<std::string>& names = plan_.network().names;
  return fmt::format("agents {} and {}", in_quotes(names[pair.one]), in_quotes(names[pair.other]));
}

std::vector<Event> SwarmWatch::observe(double time, const Eigen::MatrixXd& positions,
                                       const std::vector<AgentId>& leaders, const LinkBook& links) {
  std::vector<Event> events;
  const bool was_broken = is_broken();
  watch_unlocated(time);
  watch_closest(time, positions);
  if (is_broken() && !was_broken)
    events.push_back(
        {.kind = EventKind::warning, .message = names_of(closest_.value()) + " are closer than the spacing"});
  if (plan_.scenario.range) watch_reach(positions, leaders, links, events);
  return events;
}

void SwarmWatch::review(Summary& summary) const {
  if (unlocated_) summary.unlocated = plan_.network().names_of(*unlocated_);
  summary.located_late = located_late_;
  if (!closest_) return;
  summary.closest_distance = closest_->distance;
  summary.closest_agents = plan_.network().names_of(std::vector{closest_->one, closest_->other});
  summary.closest_at = closest_at_;
  if (!is_broken()) return;
  const std::string who = fmt::format("at time {:.9g}, {}", closest_at_, names_of(*closest_));
  summary.warnings.push_back(spacing_warning(plan_, closest_->distance, who));
}

}  // namespace lento
