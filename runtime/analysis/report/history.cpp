#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "runtime/analysis/report/history.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

constexpr std::size_t most_drawn_agents = 250;
constexpr std::size_t most_drawn_links = 1500;
constexpr std::size_t most_snapshots = 400;
constexpr std::size_t most_phase_figures = 6;

Snapshot snapshot_of(const Plan& plan, const Excerpt& excerpt, const Replay& replay, std::optional<double> time) {
  const std::string moment = time ? moment_text(plan, *time) : "before selection";
  const Condition& now = replay.condition();
  Snapshot snapshot{
      time.value_or(0),
      fmt::format("{}: {} of {} links kept", moment, grouped(replay.links_kept()), grouped(now.kept.size())),
      {},
      {}};
  for (const LinkId id : excerpt.links) {
    const Link& link = plan.graph().links()[id];
    const bool works = now.intact[id] && now.running[link.source] && now.running[link.target];
    const LinkLook selected = now.kept[id] ? LinkLook::kept : LinkLook::dropped;
    snapshot.links.push_back(works ? selected : LinkLook::broken);
  }
  for (const AgentId agent : excerpt.agents) {
    const AgentLook role = replay.phase().find(agent) != nullptr ? AgentLook::leader : AgentLook::follower;
    snapshot.agents.push_back(now.running[agent] ? role : AgentLook::down);
  }
  return snapshot;
}

std::vector<Marker> markers_in(const RunFolder& run) {
  constexpr std::size_t most_markers = 200;
  std::vector<Marker> markers;
  EventReader events(run.path);
  while (const std::optional<Event> event = markers.size() < most_markers ? events.next() : std::nullopt) {
    const auto add = [&](const std::string& label, const char* color) {
      if (markers.empty() || markers.back().x != event->time || markers.back().color != color)
        markers.push_back({event->time, svg::shortened(label, 22), color});
    };
    const EventKind kind = event->kind;
    if (kind == EventKind::leader_switch)
      add((event->leaders.size() == 1 ? "leader " : "leaders ") + list_some(event->leaders, 3), svg::gray);
    if (kind == EventKind::split || kind == EventKind::reunion)
      add(fmt::format("{} {}", name_of(kind), list_some(event->agents, 2)), svg::purple);
    if (kind == EventKind::prune) add("prune", svg::green);
    if (kind == EventKind::crash || kind == EventKind::restart)
      add(fmt::format("{} {}", name_of(kind), event->agent), svg::vermilion);
    if (kind == EventKind::cut || kind == EventKind::mend)
      add(fmt::format("{} {}→{}", name_of(kind), event->source, event->target), svg::vermilion);
  }
  return markers;
}

void note_split(History::Splits& splits, const Event& event) {
  if (event.kind == EventKind::split) {
    if (splits.count++ == 0) splits.first = event;
    splits.still_out.insert(event.agents.begin(), event.agents.end());
  } else if (event.kind == EventKind::reunion) {
    splits.last_reunion = event.time;
    for (const std::string& agent : event.agents) splits.still_out.erase(agent);
  }
}

void read_events(const RunFolder& run, History& history) {
  constexpr std::size_t most_notes = 20;
  EventReader events(run.path);
  while (const std::optional<Event> event = events.next()) {
    using Kind = Trouble::Kind;
    note_split(history.splits, *event);
    if (event->kind == EventKind::warning && history.notes.size() < most_notes) history.notes.push_back(event->message);
    if (event->kind == EventKind::crash) history.troubled_at[Kind::crashed][event->agent] = event->time;
    if (event->kind == EventKind::jammed) history.troubled_at[Kind::jammed][event->agent] = event->time;
    if (event->kind == EventKind::blocked) history.troubled_at[Kind::blocked][event->agent] = event->time;
    if (event->kind != EventKind::split) continue;
    for (const std::string& agent : event->agents) history.troubled_at[Kind::cut_off][agent] = event->time;
  }
}

template <class Item>
void drop_every_other(std::vector<Item>& items) {
  std::size_t index = 0;
  std::erase_if(items, [&](const Item&) { return index++ % 2 == 1; });
}

void note_cut_off(std::optional<History::Outage>& outage, double time, std::size_t agents) {
  if (agents > 0) {
    outage = {outage ? outage->from : time, std::nullopt, std::max(agents, outage ? outage->most_agents : 0),
              outage && !outage->until ? outage->last_from : time};
  }
  if (agents == 0 && outage && !outage->until) outage->until = time;
}

}  // namespace

std::string moment_text(const Plan& plan, double time) {
  return !plan.counts_seconds() ? "round " + rounded(time, 15) : "t = " + time_text(time, Dynamics::continuous);
}

Excerpt::Excerpt(const Plan& plan) {
  const Graph& whole = plan.graph();
  const std::vector<std::uint32_t> hops = hops_from(whole, Outgoing(whole), plan.phases.front().agents());
  std::vector<AgentId> nearest(whole.agents());
  std::iota(nearest.begin(), nearest.end(), 0);
  std::stable_sort(nearest.begin(), nearest.end(),
                   [&](AgentId left, AgentId right) { return hops[left] < hops[right]; });
  const bool fits = whole.agents() <= most_drawn_agents && whole.links().size() <= most_drawn_links;
  for (std::size_t count = std::min(nearest.size(), fits ? most_drawn_agents : most_drawn_agents / 2);;
       count = count * 9 / 10) {
    Mask drawn(whole.agents());
    for (std::size_t rank = 0; rank < count; ++rank) drawn[nearest[rank]] = true;
    agents = ids_where(drawn, true);
    links.clear();
    for (const AgentId agent : agents) {
      for (const Link& link : whole.links_into(agent)) {
        if (drawn[link.source]) links.push_back(whole.id_of(link));
      }
    }
    if (links.size() > (fits ? most_drawn_links : most_drawn_links / 2)) continue;
    graph = whole.with_agents(drawn);
    return;
  }
}

History::History(const RunFolder& run, const Excerpt& excerpt) : markers(markers_in(run)) {
  read_events(run, *this);
  const Plan& plan = run.plan;
  Replay replay(run);
  const auto close_phase = [&](double time) {
    conditions.push_back(replay.condition());
    if (phase_ends.size() < most_phase_figures) phase_ends.push_back(snapshot_of(plan, excerpt, replay, time));
  };
  const Snapshot start = snapshot_of(plan, excerpt, replay, std::nullopt);
  std::size_t stride = 1;
  double time = 0;
  for (std::size_t change = 0; change == 0 || time < run.end_time; ++change, time = replay.next_time()) {
    while (conditions.size() < run.phase_at(time)) close_phase(time);
    replay.advance_to(time);
    // With a range, agents notice a lost link a step late all the time. Splits tell more.
    if (!plan.scenario.range) note_cut_off(outage, time, replay.count_cut_off());
    // The last change before a quiet stretch is always kept in the curve, or it would show a wrong level for long.
    const bool lasts = replay.next_time() - time > run.end_time / most_snapshots;
    if (lasts || links_kept.empty() || time - links_kept.back().x > run.end_time / most_snapshots) {
      if (!links_kept.empty()) links_kept.push_back({time, links_kept.back().y});
      links_kept.push_back({time, static_cast<double>(replay.links_kept())});
    }
    if (change % stride != 0) continue;
    snapshots.push_back(snapshot_of(plan, excerpt, replay, time));
    if (snapshots.size() < most_snapshots) continue;
    drop_every_other(snapshots);
    stride *= 2;
  }
  while (conditions.size() < plan.phases.size()) close_phase(run.end_time);
  links_kept.push_back({run.end_time, static_cast<double>(replay.links_kept())});
  snapshots.insert(snapshots.begin(), start);
  snapshots.push_back(snapshot_of(plan, excerpt, replay, run.end_time));
}

}  // namespace lento
