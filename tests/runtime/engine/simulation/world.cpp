#include <utility>

#include "world.hpp"

namespace lento::test {
namespace {

RunSettings with_block(RunSettings settings, Step block_steps) {
  settings.block_steps = block_steps;
  return settings;
}

}  // namespace

World::World(Scenario scenario, const Quirks& quirks, Random dice)
    : plan(make_plan(std::move(scenario))),
      outgoing(plan.graph()),
      condition(plan.graph()),
      quirks_(quirks),
      random_(dice),
      supervisor_(plan, with_block(settings_of(plan), quirks.block_steps),
                  {.observer = {.on_link =
                                    [this](double, const Link& link, bool kept) {
                                      if (!plan.scenario.range) condition.kept[plan.graph().id_of(link)] = kept;
                                    }}}),
      told_(plan.graph().agents()),
      letters_(plan.graph().agents()),
      listeners_(plan.graph().agents()) {
  take(supervisor_.whole_grant());
  for (const Link& link : plan.graph().links()) listeners_[link.source].push_back(link.target);
  readdress();
  supervisor_.start();
  for (const AgentSetup& setup : setups_of(plan, supervisor_.placement().members[0], plan.initial))
    hosts_.emplace_back(supervisor_.settings(), setup);
  for (const Host& host : hosts_) send(host.id(), SharedMessage(host.stages().message()));
}

void World::send(AgentId agent, const SharedMessage& message) {
  for (const AgentId listener : listeners_[agent])
    letters_[listener].push_back({message, static_cast<std::uint32_t>(now), agent});
}

void World::readdress() {
  const auto due = audiences_.extract(now);
  for (const Audience& audience : due ? std::span(due.mapped()) : std::span<Audience>()) {
    std::vector<AgentId>& listeners = listeners_[audience.agent.index] = {};
    for (const Location& listener : audience.listeners) listeners.push_back(listener.index);
  }
}

void World::take(Grant grant) {
  if (!grant.audiences.empty()) audiences_[grant_.until] = std::move(grant.audiences);
  if (grant.timetable.orders.empty()) grant.timetable = std::move(grant_.timetable);
  grant_ = std::move(grant);
}

void World::play_plan() {
  for (const PlannedEvent& event : plan.events) {
    if (event.at != now) continue;
    if (concerns_link(event.kind) && !plan.scenario.range) condition.intact[event.link] = event.kind == FaultKind::mend;
    if (!concerns_link(event.kind)) condition.running[event.agent] = event.kind == FaultKind::restart;
  }
  const PlannedPhase& next = *phase_at(plan.phases, now);
  if (next.at != now || now < quirks_.late_orders_from) return;
  for (AgentId id = 0; id < told_.size(); ++id) {
    Told& told = told_[id];
    if (told.late_until < now) told.order = order_for(plan, phase(), agent(id).epoch());
    const bool must_know = next.find(id) != nullptr || told.order.find(id) != nullptr;
    told.late_until = must_know || chance(random_, 0.7) ? now + random_.below(41) : endless;
  }
}

void World::step() {
  require(now < grant_.until, *this, "the agents wait for a grant that cannot come");
  play_plan();
  const Step offset = now % quirks_.block_steps;
  const auto part = static_cast<std::size_t>(quirks_.block_steps * plan.dimension);
  if (offset == 0) block_ = {now, std::vector<double>(part * hosts_.size())};
  std::vector<SharedMessage> messages;
  for (Host& host : hosts_) {
    const Told& told = told_[host.id()];
    std::vector<Letter>& letters = letters_[host.id()];
    host.begin(now, now < told.late_until ? told.order : grant_.timetable.at(now));
    for (const Letter& letter : letters) host.hear(letter.source, letter.message, letter.round);
    host.step();
    std::vector<Observation> observations;
    host.report(observations);
    std::erase_if(letters, [&](const Letter&) { return !chance(random_, quirks_.repeat); });
    host.send(messages.emplace_back());
    const Vector state = host.agent().state();
    std::copy(state.begin(), state.end(), &block_->states[part * host.id() + offset * plan.dimension]);
    for (const Observation& observation : observations)
      block_->observations.emplace_back(observation).step_in_block = static_cast<std::uint8_t>(offset);
  }
  readdress();
  ++now;
  for (AgentId id = 0; id < hosts_.size(); ++id) send(id, messages[id]);
  if (offset + 1 == quirks_.block_steps) record_block();
}

void World::record_block() {
  supervisor_.record({&block_, 1});
  const Condition& logged = supervisor_.recorder().links().condition();
  require(log_has_its_links(), *this, "the log has other links than the agents");
  require(logged.running == condition.running && logged.intact == condition.intact, *this, "the log has other faults");
  for (const Host& host : hosts_)
    require(supervisor_.states().col(host.id()) == host.agent().state(), *this, "the log has another state");
  if (std::optional<Grant> grant = supervisor_.next_grant()) take(std::move(*grant));
}

bool World::log_has_its_links() {
  bool is_same = false;
  supervisor_.recorder().links().with_network(
      [&](const Graph&, const Condition& logged) { is_same = logged.kept == kept_links(); });
  return is_same;
}

Mask World::kept_links() const {
  Mask kept;
  for (const Host& host : hosts_) {
    for (const Source& source : host.agent().sources()) kept.push_back(source.kept);
  }
  return kept;
}

Mask World::reached_over(Mask links) const {
  return reachable(plan.graph(), outgoing, condition.running_leaders(phase()),
                   condition.working(plan.graph(), std::move(links)));
}

}  // namespace lento::test
