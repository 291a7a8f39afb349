#include <fmt/format.h>

#include "runtime/engine/swarm_watch.hpp"
#include "runtime/scenario/links_in_range.hpp"

namespace lento {

bool breaks_spacing(const Plan& plan, double distance) {
  constexpr double rounding = 1e-9;
  return distance < plan.scenario.spacing.value_or(0) * (1 - rounding);
}

std::string spacing_warning(const Plan& plan, double distance, std::string_view who) {
  return fmt::format("the spacing of {} was broken: {} came within {:.4g}; docs/swarms.md lists what it relies on",
                     plan.scenario.spacing.value_or(0), who, distance);
}

void SwarmWatch::renew(const Eigen::MatrixXd& positions) {
  constexpr double margin_part = 0.25;
  const double radius = std::max(plan_.scenario.range.value_or(0), closest_->distance);
  margin_ = margin_part * radius;
  nearby_ = Nearby(listed_positions_ = positions, std::max(radius + margin_, std::numeric_limits<double>::min()));
}

void SwarmWatch::observe(const Eigen::MatrixXd& positions, const Mask& counted) {
  if (!closest_) {
    const std::vector<AgentId> agents = ids_where(counted, true);
    if (agents.size() < 2) return;
    const Pair first = closest_pair(positions(Eigen::all, agents));
    closest_ = {agents[first.one], agents[first.other], first.distance};
    renew(positions);
  }
  if (closest_->distance == 0 && !plan_.scenario.range) return;
  if (2 * (positions - listed_positions_).colwise().norm().maxCoeff() > margin_) renew(positions);
  for (AgentId agent = 0; agent < counted.size(); ++agent) {
    for (const AgentId other : nearby_.of(agent)) {
      if (other > agent) break;
      if (const double distance = distance_between(positions, agent, other);
          distance < closest_->distance && counted[agent] && counted[other]) {
        closest_ = {other, agent, distance};
      }
    }
  }
}

SwarmWatch::Changes SwarmWatch::check_reach(const Eigen::MatrixXd& positions, const std::vector<AgentId>& leaders,
                                            const Mask& running, const LinkBook& links) {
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
  Changes changes;
  for (AgentId agent = 0; agent < reached.size(); ++agent) {
    if (!running[agent] || reached[agent] == reached_[agent]) continue;
    reached_[agent] = reached[agent];
    (reached[agent] ? changes.reunited : changes.split_off).push_back(agent);
  }
  return changes;
}

}  // namespace lento
