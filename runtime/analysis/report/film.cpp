#include <numeric>

#include "agents/motion/geometry.hpp"
#include "runtime/analysis/report/film.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {

Film::Film(const RunFolder& run)
    : run_(&run),
      agents_(run.plan.graph().agents()),
      events_(run.path),
      next_event_(events_.next()),
      troubles_(agents_.size()) {
  constexpr std::size_t most_agents = 500;
  constexpr double most_marks = 15'000;  // Agents times shots, for a figure of about 2 MB at most.
  const AgentId leader = run.plan.phases[0].leaders[0].agent;
  std::iota(agents_.begin(), agents_.end(), 0);
  std::stable_sort(agents_.begin(), agents_.end(), [&](AgentId one, AgentId other) {
    return distance_between(run.plan.initial, leader, one) < distance_between(run.plan.initial, leader, other);
  });
  agents_.resize(std::min(agents_.size(), most_agents));
  std::sort(agents_.begin(), agents_.end());
  interval_ = run.end_time /
              std::clamp(most_marks / (run.plan.dimension - 1) / static_cast<double>(agents_.size()), 30.0, 150.0);
}

void Film::follow_events(double time) {
  const auto troubles_of = [&](const std::string& name) -> Troubles& {
    return troubles_[logged_agent(run_->plan.network(), name, events_.place())];
  };
  for (; next_event_ && next_event_->time <= time; next_event_ = events_.next()) {
    using enum EventKind;
    const EventKind kind = next_event_->kind;
    if (kind == cut_off || kind == rejoined) troubles_of(next_event_->agent).is_cut_off = kind == cut_off;
    if (kind == jammed || kind == freed) troubles_of(next_event_->agent).is_jammed = kind == jammed;
    if (kind == blocked || kind == unblocked) troubles_of(next_event_->agent).is_blocked = kind == blocked;
    for (const std::string& name : next_event_->agents) troubles_of(name).is_out_of_reach = kind == split;
  }
}

void Film::add_links(const Condition& now, Shot& shot) {
  constexpr std::size_t most_links = 3000;
  const Graph& graph = run_->plan.graph();
  std::vector<std::vector<Link>> by_target(agents_.size());
  std::size_t count = 0;
  for (AgentId target = 0; target < agents_.size(); ++target) {
    for (const Link& link : graph.links_into(agents_[target])) {
      const LinkId id = graph.id_of(link);
      const auto source = std::lower_bound(agents_.begin(), agents_.end(), link.source);
      const bool works = now.kept[id] && now.intact[id] && now.running[link.target] && now.running[link.source];
      if (works && source != agents_.end() && *source == link.source)
        by_target[target].push_back({static_cast<AgentId>(source - agents_.begin()), target});
    }
    count += by_target[target].size();
  }
  const auto length_of = [&](const Link& link) {
    return (shot.positions[link.source] - shot.positions[link.target]).norm();
  };
  for (std::vector<Link>& links : by_target) {
    if (count > most_links && links.size() > most_links / agents_.size()) {
      links_of_each_ = most_links / agents_.size();
      std::stable_sort(links.begin(), links.end(),
                       [&](const Link& one, const Link& other) { return length_of(one) < length_of(other); });
      links.resize(*links_of_each_);
    }
    shot.links.insert(shot.links.end(), links.begin(), links.end());
  }
}

void Film::add(double time, const Eigen::MatrixXd& states, const Replay& replay) {
  const Plan& plan = run_->plan;
  const Condition& now = replay.condition();
  const PlannedPhase phase = run_->held_at(replay.phase(), time);
  const std::optional<Eigen::MatrixXd> places = agreed_resting_states(plan, phase);
  const bool has_formation = places && !plan.offsets_of(phase).isZero(0);
  next_time_ = (std::floor(time / interval_ + 1e-6) + 1 - 1e-6) * interval_;
  follow_events(time);
  Shot shot{time, moment_text(plan, time)};
  for (const AgentId agent : agents_) {
    const PlannedLeader* leader = phase.find(agent);
    shot.positions.push_back(point_of(states.col(agent)));
    shot.looks.push_back(!now.running[agent] ? AgentLook::down
                         : leader != nullptr ? AgentLook::leader
                                             : AgentLook::follower);
    shot.troubles.push_back(now.running[agent] ? troubles_[agent] : Troubles());
    if (has_formation) shot.places.push_back(point_of(places->col(agent)));
    if (leader != nullptr) shot.inputs.push_back(point_of(leader->input));
  }
  add_links(now, shot);
  shots_.push_back(std::move(shot));
}

std::vector<double> Film::times() const {
  std::vector<double> all(shots_.size());
  std::transform(shots_.begin(), shots_.end(), all.begin(), [](const Shot& shot) { return shot.time; });
  return all;
}

std::vector<std::string> Film::captions() const {
  std::vector<std::string> all(shots_.size());
  std::transform(shots_.begin(), shots_.end(), all.begin(), [](const Shot& shot) { return shot.caption; });
  return all;
}

}  // namespace lento
