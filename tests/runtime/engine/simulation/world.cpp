#include <utility>

#include "world.hpp"

namespace lento::test {
namespace {

RunSettings with_repeats(RunSettings settings, double repeat) {
  settings.repeat = repeat;
  return settings;
}

}  // namespace

void maybe_send_only_news(Scenario& scenario, std::uint32_t most_steps, double most_within) {
  Random random(scenario.seed, Purpose::network);
  if (scenario.timing != Timing::free || chance(random, 0.5)) return;
  const double step = scenario.step.value_or(scenario.body ? 0.05 : 1);
  const std::uint32_t steps = 2 + random.below(most_steps - 1);
  scenario.send = {step * steps, chance(random, 0.3) ? 0 : most_within * random.uniform()};
  if (scenario.timeout) *scenario.timeout *= steps;
}

World::World(Scenario scenario, const Quirks& quirks, Random dice)
    : plan(make_plan(std::move(scenario))),
      outgoing(plan.graph()),
      condition(plan.graph()),
      quirks_(quirks),
      random_(dice),
      loop_(plan, with_repeats(settings_of(plan), quirks.repeat), {}),
      told_(plan.graph().agents()) {
  loop_.meddle = [this](AgentId id, const Order& order) -> const Order& {
    return now < told_[id].late_until ? told_[id].order : order;
  };
}

void World::play_plan() {
  for (const PlannedEvent& event : plan.events) {
    if (event.at != now) continue;
    if (concerns_link(event.kind) && !plan.scenario.range) condition.intact[event.link] = event.kind == FaultKind::mend;
    if (concerns_running(event.kind)) condition.running[event.agent] = event.kind == FaultKind::restart;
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
  constexpr Step steps_between_checks = 4;
  play_plan();
  loop_.step();
  loop_.record();
  now = loop_.now();
  if (now % steps_between_checks == 0) check_log();
}

void World::check_log() {
  loop_.supervisor().recorder().links().with_network([&](const Graph& /*graph*/, const Condition& logged) {
    require(logged.kept == kept_links(), *this, "the log has other links than the agents");
    require(logged.running == condition.running && (plan.scenario.range || logged.intact == condition.intact), *this,
            "the log has other faults");
  });
}

Mask World::kept_links() const {
  Mask kept;
  for (const Host& host : loop_.hosts()) {
    for (const Source& source : host.agent().sources()) kept.push_back(source.kept);
  }
  return kept;
}

Mask World::reached_over(Mask links) const {
  return reachable(plan.graph(), outgoing, condition.running_leaders(phase()),
                   condition.working(plan.graph(), std::move(links)));
}

}  // namespace lento::test
