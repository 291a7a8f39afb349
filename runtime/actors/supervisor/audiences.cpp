#include "runtime/actors/supervisor/audiences.hpp"
#include "runtime/network/nearby.hpp"

namespace lento {

Audiences::Audiences(const Plan& plan, const MotionLimits& limits, const Placement& placement)
    : plan_(plan), limits_(limits), placement_(placement), outgoing_(plan.graph()) {
  for (const Location& location : placement.locations) audiences_.push_back({location});
}

std::vector<Audience> Audiences::renew(const Eigen::MatrixXd& positions, Step steps) {
  constexpr double rounding = 1 + 1e-9;
  const double approach =
      limits_.max_step > 0 ? 2 * limits_.distance_in(steps) : std::numeric_limits<double>::infinity();
  const Nearby nearby(positions, (limits_.earshot() + approach) * rounding);
  std::vector<Audience> changed;
  Audience next;
  for (AgentId agent = 0; agent < audiences_.size(); ++agent) {
    const std::span<const AgentId> near = nearby.of(agent);
    next.agent = placement_.locations[agent];
    next.senders = static_cast<std::uint32_t>(near.size());
    next.listeners.clear();
    for (const AgentId other : near) next.listeners.push_back(placement_.locations[other]);
    // Without a range, links work at any distance.
    if (limits_.range == 0) {
      const auto is_far = [&](AgentId other) { return !std::binary_search(near.begin(), near.end(), other); };
      for (const Link& link : plan_.graph().links_into(agent)) next.senders += is_far(link.source) ? 1U : 0U;
      for (const LinkId link : outgoing_.from(agent)) {
        if (const AgentId target = plan_.graph().links()[link].target; is_far(target))
          next.listeners.push_back(placement_.locations[target]);
      }
    }
    if (next != audiences_[agent]) changed.push_back(audiences_[agent] = next);
  }
  return changed;
}

}  // namespace lento
