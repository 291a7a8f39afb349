#include <algorithm>
#include <numeric>

#include "runtime/base/prefetch.hpp"
#include "runtime/engine/loop.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {

Loop::Loop(const Plan& plan, const RunSettings& settings, const RecorderOptions& options)
    : plan_(plan),
      settings_(settings),
      supervisor_(plan, options, {settings.block_steps}),
      sent_(plan.graph().agents()),
      sending_(sent_.size()),
      states_(plan.initial),
      states_before_(states_),
      logged_(settings.logged_numbers(), states_.cols()) {
  std::vector<AgentId> agents(sent_.size());
  std::iota(agents.begin(), agents.end(), 0);
  hosts_.reserve(agents.size());
  for (const AgentSetup& setup : setups_of(plan, agents, states_, supervisor_.timetable().at(0)))
    hosts_.emplace_back(settings_, setup, plan.scenario.own);
  for (Host& host : hosts_) host.send(sent_[host.id()]);
}

void Loop::renew_nearby() {
  constexpr double margin_part = 0.2;
  const double margin = margin_part * settings_.motion.earshot();
  if (listed_states_.size() > 0 && 2 * (states_ - listed_states_).colwise().norm().maxCoeff() < margin) return;
  listed_states_ = states_;
  nearby_ = Nearby(states_, settings_.motion.earshot() + margin);
}

void Loop::hear(Host& host) {
  const auto hear_from = [&](AgentId source) { host.hear(source, sent_[source], static_cast<std::uint32_t>(now_)); };
  const std::span<const AgentId> near = listed_states_.size() > 0 ? nearby_.of(host.id()) : std::span<const AgentId>();
  auto next_near = near.begin();
  // Without a range, links work at any distance.
  for (const Link& link : plan_.scenario.range ? std::span<const Link>() : plan_.graph().links_into(host.id())) {
    for (; next_near != near.end() && *next_near <= link.source; ++next_near) {
      if (*next_near != link.source) hear_from(*next_near);
    }
    hear_from(link.source);
  }
  std::for_each(next_near, near.end(), hear_from);
}

// In a large network, nothing is in the cache, and each address takes a miss to find.
void Loop::prefetch_after(AgentId current) const {
  constexpr AgentId agents_ahead = 6;  // About as long as a miss takes.
  if (current + 2 * agents_ahead >= hosts_.size()) return;
  const std::span<const Source> sources = hosts_[current + agents_ahead].agent().sources();
  prefetch(sources.data(), sources.size_bytes() + cache_line_bytes);
  prefetch(&hosts_[current + 2 * agents_ahead], sizeof(Host));
  for (const Link& link : plan_.graph().links_into(current + 2 * agents_ahead)) prefetch(&sent_[link.source], 1);
  for (const Link& link : plan_.graph().links_into(current + agents_ahead))
    prefetch(sent_[link.source].address(), 2 * cache_line_bytes);
}

void Loop::step() {
  record();
  supervisor_.begin_step();
  const Order& order = supervisor_.timetable().at(now_);
  const bool hears_by_position = settings_.motion.earshot() > 0;
  if (hears_by_position) renew_nearby();
  observations_.clear();
  Traffic traffic;
  for (Host& host : hosts_) {
    const AgentId id = host.id();
    prefetch_after(id);
    host.begin(now_, meddle ? meddle(id, order) : order);
    hear(host);
    try {
      host.step();
    } catch (const std::runtime_error& error) {
      std::throw_with_nested(RunError(agent_failure(plan_, id, now_, error.what())));
    }
    host.send(sending_[id]);
    host.report(observations_);
    host.log(&logged_(0, id));
    traffic += host.take_traffic();
  }
  supervisor_.recorder().note_traffic(traffic);
  std::swap(sent_, sending_);
  states_.swap(states_before_);
  states_ = logged_.topRows(plan_.dimension);
  ++now_;
  is_recorded_ = false;
  std::sort(observations_.begin(), observations_.end());
  for (const Observation& observation : observations_) supervisor_.recorder().note(observation);
}

void Loop::record() {
  if (is_recorded_) return;
  is_recorded_ = true;
  if (now_ == 0) return supervisor_.start(states_);
  if (plan_.scenario.body) supervisor_.recorder().set_estimates(logged_.bottomRows(plan_.dimension));
  supervisor_.end_step(states_, now_);
  if (now_ % settings_.block_steps == 0) supervisor_.recorder().flush();
}

void Loop::set_states(const Eigen::Ref<const Eigen::MatrixXd>& states) {
  states_ = states;
  if (now_ == 0) states_before_ = states_;
  for (Host& host : hosts_) {
    host.stages().replace_step(states_before_.col(host.id()), states_.col(host.id()));
    host.send(sent_[host.id()]);
  }
}

}  // namespace lento
