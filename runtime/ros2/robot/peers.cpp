#include <algorithm>

#include <fmt/format.h>

#include "runtime/ros2/robot/peers.hpp"

namespace lento::ros2 {

Peers::Peers(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify)
    : fleet_(fleet), transport_(transport), timeout_(fleet.timeout_nanoseconds()), notify_(std::move(notify)) {
  const Graph& graph = fleet.plan.graph();
  for (AgentId other = 0; other < graph.agents(); ++other) {
    const bool is_for_controller = fleet.plan.has_positions() || graph.find(other, agent) != nullptr;
    if (other == agent || (!is_for_controller && graph.find(agent, other) == nullptr)) continue;
    peers_.push_back(
        {other, is_for_controller, packet_topic(transport, fleet.topics_of(other).message, Direction::read)});
  }
}

bool Peers::is_heard(const Peer& peer) const { return peer.heard_at && now_ - *peer.heard_at <= timeout_; }

bool Peers::is_current(const Peer& peer) const {
  return peer.heard_at && now_ - *peer.heard_at + peer.delay <= timeout_;
}

// A silent robot is taken to stand. Of two parts of a fleet at most one has a majority, so the other does stand.
// In its turn it cannot know where the first has gone, until it hears that again.
void Peers::notice_silence() {
  std::size_t present = 1;
  std::size_t absent = 0;
  bool hears_anybody = false;
  for (const Peer& peer : peers_) {
    present += is_current(peer) ? 1U : 0U;
    absent += is_current(peer) || peer.is_excused ? 0U : 1U;
    hears_anybody = hears_anybody || is_heard(peer);
  }
  if (!hears_anybody) in_touch_since_.reset();
  if (present > absent) return;
  for (Peer& peer : peers_) {
    if (!is_current(peer) && peer.whereabouts == Whereabouts::known) peer.whereabouts = Whereabouts::lost;
  }
}

void Peers::hear(Peer& peer, const Message& message, FleetClock& clock, const Vector* own) {
  constexpr double one_point_meters = 0.05;  // No two robots are that small.
  const Nanoseconds sent_at = message.header.sent_at;
  clock.hear(fleet_.plan.network().names[peer.agent], sent_at);
  peer.heard_at = now_;
  peer.delay = std::max<Nanoseconds>(clock.time_at(now_).value_or(sent_at) - sent_at, 0);
  if (is_current(peer)) {
    peer.whereabouts = Whereabouts::known;
    peer.is_excused = false;
  }
  has_heard_anybody_ = true;
  in_touch_since_ = in_touch_since_.value_or(now_);
  if (own == nullptr) return;
  const double distance = (fleet_.position_in(message, peer.agent) - *own).norm();
  peer.was_apart = peer.was_apart || distance > one_point_meters;
  peer.is_at_same_point = !peer.was_apart;
}

void Peers::take_from(Peer& peer, Topic& topic, FleetClock& clock, const Vector* own) {
  while (const auto bytes = topic.take<Bytes>()) {
    if (const std::optional<Message> message = fleet_.message_from(peer.agent, *bytes)) {
      // Of two that come in one cycle on its two topics, either may be the older.
      if (peer.heard_at == now_ && message->header.sent_at < peer.newest_sent_at) continue;
      peer.newest_sent_at = message->header.sent_at;
      hear(peer, *message, clock, own);
      if (peer.is_for_controller) peer.newest = *bytes;
    } else if (!peer.was_rejected) {
      peer.was_rejected = true;
      notify_(Level::warning,
              fmt::format("topic {}: a message was rejected; run the same Lento and scenario on every robot",
                          topic.name()));
    }
  }
}

void Peers::listen(Nanoseconds now, FleetClock& clock, const Vector* own) {
  now_ = now;
  notice_silence();  // First, so that it also notices when this node has been away.
  for (Peer& peer : peers_) {
    if (own == nullptr || !is_heard(peer)) peer.was_apart = false;
    take_from(peer, peer.topic, clock, own);
    if (peer.news) take_from(peer, *peer.news, clock, own);
  }
}

void Peers::follow_interest_of(const Controller& controller) {
  // Every node is told of each new subscription, which costs more than a few seconds of news.
  constexpr Nanoseconds lingering = 3 * one_second;
  if (!fleet_.plan.scenario.send) return;
  for (Peer& peer : peers_) {
    if (controller.is_interested_in(fleet_.sender_id_of(peer.agent))) {
      peer.interesting_at = now_;
      if (!peer.news) peer.news = packet_topic(transport_, fleet_.topics_of(peer.agent).news, Direction::read);
    } else if (now_ - peer.interesting_at > lingering) {
      peer.news.reset();
    }
  }
}

void Peers::pass_on_to(Controller& controller) {
  for (Peer& peer : peers_) {
    if (!peer.newest.empty()) controller.receive(peer.newest);
    peer.newest.clear();
  }
}

void Peers::excuse(std::span<const AgentId> robots) {
  for (Peer& peer : peers_) {
    if (!is_heard(peer) && std::ranges::find(robots, peer.agent) != robots.end()) peer.is_excused = true;
  }
}

void Peers::check_health() {
  for (Peer& peer : peers_) {
    if (peer.is_for_controller) peer.topic.check_health(notify_);
  }
}

std::vector<AgentId> Peers::robots_where(const std::function<bool(const Peer&)>& holds) const {
  std::vector<AgentId> robots;
  for (const Peer& peer : peers_) {
    if (holds(peer)) robots.push_back(peer.agent);
  }
  return robots;
}

std::optional<Doubt> Peers::doubt() const {
  if (is_alone()) return Doubt{Cause::alone, "it hears no other robot, and so might miss a stop; check the network"};
  if (!fleet_.plan.scenario.spacing) return std::nullopt;
  const auto late = robots_where([&](const Peer& peer) { return is_heard(peer) && peer.delay > timeout_; });
  if (!late.empty())
    return Doubt{Cause::late_messages,
                 fmt::format("the messages of {} are older than the timeout; check the network, and the clock there",
                             list_some(fleet_.plan.network().names_of(late)))};
  const std::optional<Doubt> unheard = doubt_of_missing(Whereabouts::unheard);
  return unheard ? unheard : doubt_of_missing(Whereabouts::lost);
}

std::optional<Doubt> Peers::doubt_of_missing(Whereabouts kind) const {
  const auto missing = robots_where([&](const Peer& peer) { return peer.whereabouts == kind && !peer.is_excused; });
  if (missing.empty()) return std::nullopt;
  return Doubt{
      Cause::missing_robots,
      fmt::format("it cannot keep clear of {}, whom it has not heard{}; start them, or use --waive to go without",
                  list_some(fleet_.plan.network().names_of(missing)),
                  kind == Whereabouts::lost ? " since it lost half of the fleet" : ""),
      missing};
}

bool Peers::misses_some() const {
  return std::any_of(peers_.begin(), peers_.end(),
                     [](const Peer& peer) { return peer.whereabouts != Whereabouts::known && !peer.is_excused; });
}

std::optional<Doubt> Peers::doubt_of_origin() const {
  const auto found = std::find_if(peers_.begin(), peers_.end(), [](const Peer& peer) { return peer.is_at_same_point; });
  if (found == peers_.end()) return std::nullopt;
  return Doubt{Cause::same_point,
               fmt::format("it seems to be at one point with {}; give each robot its origin, or a pose_topic",
                           in_quotes(fleet_.plan.network().names[found->agent]))};
}

}  // namespace lento::ros2
