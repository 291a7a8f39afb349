#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "agents/speaker.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {
namespace {

constexpr std::uint64_t longest_delay_steps = 10'000;

void check_radio(const Checks& checks, const Radio& radio) {
  checks.chance("faults.loss", radio.loss);
  checks.chance("faults.skip", radio.skip);
  if (radio.least_delay_steps > radio.most_delay_steps || radio.most_delay_steps > longest_delay_steps) {
    checks.refuse("faults.delay",
                  fmt::format("[{}, {}] is not a range within 0 to {} steps", radio.least_delay_steps,
                              radio.most_delay_steps, longest_delay_steps),
                  "write it as [least, most]");
  }
}

/// Whether a state may jump. One that is a position, or has a speed limit, may not.
bool may_jump(const Plan& plan) { return !plan.has_positions() && !plan.scenario.max_speed; }

void check_noise(const Plan& plan, const Checks& checks) {
  const Faults& faults = plan.scenario.faults;
  checks.not_negative("faults.noise.link", faults.noise.link);
  checks.not_negative("faults.noise.process", faults.noise.process);
  checks.not_negative("faults.noise.input", faults.noise.input);
  checks.not_negative("faults.quantum", faults.quantum);
  if (faults.noise.process > 0 && !may_jump(plan))
    checks.refuse("faults.noise.process", "it would move agents past their speed limit and spacing",
                  "use noise on links or the input, or a body's pose_error");
}

void add_falsehood(const Plan& plan, const Checks& checks, const FaultEvent& event, const std::string& path,
                   PlannedEvent& planned) {
  const bool lies = event.kind == FaultKind::lie;
  if ((event.value && !lies) || (!event.state.empty() && !lies && event.kind != FaultKind::stuck))
    checks.refuse(path, fmt::format("{} takes no {}", name_of(event.kind), event.value ? "value" : "state"),
                  "leave it out");
  if (lies && event.state.empty() && !event.value)
    checks.refuse(path, "the liar has nothing to tell", "give it a state, a value or both");
  if (event.kind == FaultKind::stuck && !may_jump(plan))
    checks.refuse(path, "stuck is not for agents with a position or a speed limit", "use crash, or lie");
  if (!event.state.empty()) planned.state = checks.value(path + ".state", event.state);
  if (event.value) planned.value = checks.value(path + ".value", {*event.value})[0];
}

PlannedEvent checked_event(const Plan& plan, const Checks& checks, const FaultEvent& event, const std::string& path) {
  PlannedEvent planned{checks.time(path + ".at", event.at), event.kind, checks.agent(path, event.agent), 0};
  add_falsehood(plan, checks, event, path, planned);
  if (!concerns_link(event.kind)) return planned;
  const AgentId target = checks.agent(path, event.target);
  const Link* link = plan.graph().find(planned.agent, target);
  if (weight_of(plan, planned.agent, target) == 0)
    checks.refuse(path, fmt::format("there is no link {} → {}", in_quotes(event.agent), in_quotes(event.target)),
                  "name a link as [source, target]");
  return {planned.at, planned.kind, target, link != nullptr ? plan.graph().id_of(*link) : 0, planned.agent};
}

void plan_events(Plan& plan, const Checks& checks) {
  const std::vector<FaultEvent>& events = plan.scenario.faults.events;
  const auto path_of = [](std::size_t index) { return fmt::format("faults.events.{}", index); };
  std::vector<PlannedEvent> planned;
  for (std::size_t index = 0; index < events.size(); ++index)
    planned.push_back(checked_event(plan, checks, events[index], path_of(index)));
  std::vector<std::size_t> order(events.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t left, std::size_t right) { return planned[left].at < planned[right].at; });

  std::set<std::uint64_t> crashed;
  std::set<std::uint64_t> cut;
  for (const std::size_t index : order) {
    const PlannedEvent& event = planned[index];
    const bool on_link = concerns_link(event.kind);
    auto& broken = on_link ? cut : crashed;
    const std::uint64_t id = std::uint64_t{event.source} << 32U | event.agent;
    if (event.kind != FaultKind::restart && event.kind != FaultKind::mend) {
      broken.insert(id);
    } else if (broken.erase(id) == 0) {
      checks.refuse(path_of(index),
                    fmt::format("nothing is broken for this {} at {}", name_of(event.kind), events[index].at),
                    on_link ? "cut the link before" : "crash the agent before");
    }
    if (event.at < plan.steps) {
      plan.events.push_back(event);
    } else {
      plan.scenario.notes.push_back(fmt::format("the {} at {} does not happen, since the run ends before it",
                                                name_of(event.kind), events[index].at));
    }
  }
}

void plan_period(Plan& plan, const Checks& checks) {
  Scenario& scenario = plan.scenario;
  if (scenario.period) checks.positive("period", *scenario.period);
  if (scenario.timing != Timing::live) return;
  if (!scenario.period) scenario.period = scenario.step;
  if (!scenario.period)
    checks.refuse("timing", "live rounds need a period", "add one in seconds, such as period: 0.02");
  if (*scenario.period < 1e-4 || *scenario.period > 3600) {
    checks.refuse("period", fmt::format("{} s a step is outside 0.0001 to 3600", *scenario.period),
                  "set period within that range");
  }
}

/// How many messages in a row the radio loses with those odds.
double unlucky_messages(const Radio& radio, double odds) {
  const double unheard = 1 - (1 - radio.loss) * (1 - radio.skip);
  return unheard > 0 ? std::log(odds) / std::log(std::min(unheard, 1 - 1e-8)) : 0;
}

/// Of a silence by chance, for each message.
constexpr double silence_odds = 1e-12;

/// Long enough that neither chance nor a busy computer causes a silence.
Step default_timeout(const Scenario& scenario) {
  constexpr double least_steps = 20;
  constexpr double least_live_seconds = 0.5;
  const Radio& radio = scenario.faults.radio;
  double steps = unlucky_messages(radio, silence_odds);
  if (scenario.timing == Timing::live) steps = std::max(steps, least_live_seconds / scenario.period.value_or(1));
  return static_cast<Step>(std::ceil(std::max(steps, least_steps))) + static_cast<Step>(radio.most_delay_steps);
}

/// The same under `send`. It is no longer than it has to be, since a silent agent is an obstacle as wide as it can
/// have driven in that time.
Step timeout_between_heartbeats(const Plan& plan) {
  // With a spacing, the timeout also sets how far around an agent has to listen. Two that could meet speak far more
  // often than their heartbeats, once either hears the other, so both have to be unlucky.
  const double odds = plan.scenario.spacing ? std::sqrt(silence_odds) : silence_odds;
  const Radio& radio = plan.scenario.faults.radio;
  const Step heartbeats = std::max(static_cast<Step>(std::ceil(unlucky_messages(radio, odds))), least_heartbeats);
  return std::max(default_timeout(plan.scenario) + plan.heartbeat_steps,
                  heartbeats * plan.heartbeat_steps + static_cast<Step>(radio.most_delay_steps));
}

void plan_sending(Plan& plan, const Checks& checks) {
  constexpr Step longest_heartbeat_steps = 100'000;
  Scenario& scenario = plan.scenario;
  if (!scenario.send) return;
  if (scenario.timing == Timing::rounds)
    checks.refuse("send", "rounds wait for every message, so none can be left out",
                  "set timing: free, or timing: live");
  if (!scenario.schedule.entries.empty())
    checks.refuse("send", "a link of the schedule may be off whenever news or a heartbeat comes", "leave send out");
  if (!(scenario.send->every > 0))
    checks.refuse("send.every", fmt::format("{} is no time between heartbeats", scenario.send->every),
                  fmt::format("give one such as every: {}", plan.time_of(10)));
  checks.not_negative("send.within", scenario.send->within);
  plan.heartbeat_steps = std::max<Step>(1, checks.time("send.every", scenario.send->every));
  if (plan.heartbeat_steps > longest_heartbeat_steps)
    checks.refuse("send.every", fmt::format("{} is over {} steps", scenario.send->every, longest_heartbeat_steps),
                  "give a shorter time");
  if (scenario.timeout && checks.time("timeout", *scenario.timeout) < plan.heartbeat_steps)
    checks.refuse("timeout", fmt::format("{} passes between two heartbeats", *scenario.timeout),
                  "leave it out, or give several times send.every");
}

}  // namespace

void plan_timing(Plan& plan, const Checks& checks) {
  Scenario& scenario = plan.scenario;
  check_radio(checks, scenario.faults.radio);
  plan_period(plan, checks);
  if (scenario.timeout) checks.positive("timeout", *scenario.timeout);
  check_noise(plan, checks);
  const auto withholds = [](const FaultEvent& event) {
    return concerns_link(event.kind) || concerns_running(event.kind);
  };
  if (scenario.timing == Timing::rounds &&
      (!scenario.faults.radio.is_perfect() || std::ranges::any_of(scenario.faults.events, withholds)))
    checks.refuse("faults", "rounds wait for every message, so they cannot have faults",
                  "set timing: free, or timing: live");
  plan_events(plan, checks);
  plan_sending(plan, checks);
  if (scenario.timing == Timing::rounds) return;
  const Step enough = scenario.send ? timeout_between_heartbeats(plan) : default_timeout(scenario);
  plan.rules.timeout = scenario.timeout ? std::max<Step>(1, checks.time("timeout", *scenario.timeout)) : enough;
  scenario.timeout = plan.time_of(plan.rules.timeout);
  const bool is_heard_at_once = scenario.timing != Timing::live && scenario.faults.radio.is_perfect();
  // A short timeout makes no message come sooner.
  plan.blind_steps = is_heard_at_once ? plan.heartbeat_steps : std::max(plan.rules.timeout, enough);
  plan.brisk_steps = is_heard_at_once ? 0 : plan.blind_steps - (enough - default_timeout(scenario));
}

}  // namespace lento
