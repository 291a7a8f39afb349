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
      turns_(plan.graph().agents()),
      sent_(plan.graph().agents()),
      sending_(sent_.size()),
      states_(plan.initial),
      states_before_(states_),
      logged_(settings.logged_numbers(), states_.cols()) {
  std::iota(turns_.begin(), turns_.end(), 0);
  hosts_.reserve(turns_.size());
  for (const AgentSetup& setup : setups_of(plan, turns_, states_, supervisor_.timetable().at(0)))
    hosts_.emplace_back(settings_, setup, plan.scenario.own);
  for (Host& host : hosts_) host.send(sent_[host.id()]);
}

void Loop::renew_nearby() {
  constexpr double margin_part = 0.2;
  const double margin = margin_part * settings_.motion.earshot();
  if (listed_states_.size() > 0 && 2 * (states_ - listed_states_).colwise().norm().maxCoeff() < margin) return;
  listed_states_ = states_;
  nearby_ = Nearby(states_, settings_.motion.earshot() + margin);
  // Neighbors hear the same messages, which are then still in the cache. Code of one's own may count on the order.
  if (!plan_.scenario.own.rule && !plan_.scenario.own.law)
    std::ranges::copy(nearby_.in_order_of_place(), turns_.begin());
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
void Loop::prefetch_after(std::size_t turn) const {
  constexpr std::size_t agents_in_cache = 2000;
  constexpr std::size_t turns_ahead = 6;  // About as long as a miss takes.
  if (turns_.size() <= agents_in_cache || turn + 2 * turns_ahead >= turns_.size()) return;
  const AgentId soon = turns_[turn + turns_ahead];
  const AgentId later = turns_[turn + 2 * turns_ahead];
  const std::span<const Source> sources = hosts_[soon].agent().sources();
  prefetch(sources.data(), sources.size_bytes() + cache_line_bytes);
  prefetch(&hosts_[later], sizeof(Host));
  for (const Link& link : plan_.graph().links_into(later)) prefetch(&sent_[link.source], 1);
  for (const Link& link : plan_.graph().links_into(soon)) prefetch(sent_[link.source].address(), 2 * cache_line_bytes);
}

Traffic Loop::step_agents(const Order& order) {
  const bool hears_by_position = settings_.motion.earshot() > 0;
  if (hears_by_position) renew_nearby();
  observations_.clear();
  Traffic traffic;
  for (std::size_t turn = 0; turn < turns_.size(); ++turn) {
    const AgentId id = turns_[turn];
    Host& host = hosts_[id];
    prefetch_after(turn);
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
  std::swap(sent_, sending_);
  states_.swap(states_before_);
  states_ = logged_.topRows(plan_.dimension);
  return traffic;
}

void Loop::step_law(const Order& order) {
  KeptLaw& law = rest_.value().law;
  for (KeptLaw::Leader& leader : law.leaders()) {
    Host& host = hosts_[leader.agent];
    host.begin(now_, order);
    static_cast<void>(host.take_traffic());  // The rest's own has it already.
    leader.input = host.agent().estimator().input().value;
  }
  states_.swap(states_before_);
  law.step(states_before_, states_);
}

// The agents take the step before a fault themselves, since it may leave them with what they have heard in that.
bool Loop::may_rest() const { return !meddle && supervisor_.next_fault() > now_ + 1; }

bool Loop::are_all_at_rest() {
  const auto is_restless = [&](Host& host) { return !host.is_at_rest(sending_[host.id()]); };
  if (!observations_.empty() || is_restless(hosts_[restless_])) return false;
  const auto found = std::ranges::find_if(hosts_, is_restless);
  if (found != hosts_.end()) restless_ = found->id();
  return found == hosts_.end();
}

void Loop::wake() {
  rest_.reset();
  for (Host& host : hosts_) {
    if (!host.is_crashed()) host.stages().agent().links().rest_until(now_ - 1);
  }
  hand_states_to_hosts();
}

void Loop::step() {
  record();
  const Order& order = supervisor_.timetable().at(now_);
  if (rest_ && (order.epoch != rest_->epoch || !may_rest())) wake();
  supervisor_.begin_step();
  if (rest_) step_law(order);
  const Traffic traffic = rest_ ? rest_->traffic : step_agents(order);
  ++now_;
  is_recorded_ = false;
  supervisor_.recorder().note_traffic(traffic);
  if (rest_) return;
  std::sort(observations_.begin(), observations_.end());
  for (const Observation& observation : observations_) supervisor_.recorder().note(observation);
  if (may_rest() && are_all_at_rest()) rest_ = {KeptLaw(hosts_), order.epoch, traffic};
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
  if (!rest_) hand_states_to_hosts();
}

void Loop::hand_states_to_hosts() {
  for (Host& host : hosts_) {
    host.stages().replace_step(states_before_.col(host.id()), states_.col(host.id()));
    host.send(sent_[host.id()]);
  }
}

}  // namespace lento
