#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/peers.hpp"

namespace lento::ros2 {

Peers::Peers(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify)
    : fleet_(fleet), notify_(std::move(notify)) {
  const Graph& graph = fleet.plan.graph();
  for (AgentId other = 0; other < graph.agents(); ++other) {
    const bool is_for_host = fleet.plan.has_positions() || graph.find(other, agent) != nullptr;
    if (other == agent || (!is_for_host && graph.find(agent, other) == nullptr)) continue;
    peers_.push_back(
        {other,
         is_for_host,
         {transport, {fleet.topics_of(other).message, MessageType::bytes, Direction::read, Delivery::newest}}});
  }
}

std::vector<Letter> Peers::listen(Nanoseconds now, const Vector* own) {
  constexpr double one_point_meters = 0.05;  // No two robots are that small.
  std::vector<Letter> letters;
  for (Peer& peer : peers_) {
    if (own == nullptr || (peer.heard_at && now - *peer.heard_at > fleet_.timeout_nanoseconds()))
      peer.was_apart = false;
    while (const auto bytes = peer.topic.take<Bytes>()) {
      const std::optional<Message> message = fleet_.message_from(peer.agent, *bytes);
      if (!message && !std::exchange(peer.was_rejected, true))
        notify_(Level::warning,
                fmt::format("topic {}: a message was rejected; run the same Lento and scenario on every robot",
                            peer.topic.name()));
      if (!message || own == nullptr) continue;
      peer.heard_at = now;
      first_heard_at_ = first_heard_at_.value_or(now);
      const double distance = (message->state + fleet_.plan.offsets.col(peer.agent) - *own).norm();
      peer.was_apart = peer.was_apart || distance > one_point_meters;
      peer.is_at_same_point = !peer.was_apart;
      if (peer.is_for_host) letters.push_back({Envelope(*message), 0, peer.agent});
    }
  }
  return letters;
}

void Peers::check_health() {
  for (Peer& peer : peers_) {
    if (peer.is_for_host) peer.topic.check_health(notify_);
  }
}

std::optional<AgentId> Peers::at_same_point() const {
  const auto found = std::find_if(peers_.begin(), peers_.end(), [](const Peer& peer) { return peer.is_at_same_point; });
  return found != peers_.end() ? std::optional(found->agent) : std::nullopt;
}

std::vector<AgentId> Peers::unheard() const {
  std::vector<AgentId> agents;
  for (const Peer& peer : peers_) {
    if (!peer.heard_at) agents.push_back(peer.agent);
  }
  return agents;
}

}  // namespace lento::ros2
