#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/analysis/report/answers.hpp"
#include "runtime/engine/swarm_watch.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

std::string left_out_text(const Summary& summary) {
  std::vector<std::string> names = summary.unlocated;
  for (const LateAgent& late : summary.located_late) names.push_back(late.agent);
  return names.empty() ? "" : fmt::format(" Left out while not located: {}.", agents_text(names));
}

/// Only a plant's error rises above the one that it starts with.
std::string peak_text(const Digest& digest) {
  double peak = 0;
  for (const PhaseSummary& phase : digest.run.summary.phases) peak = std::max(peak, phase.peak_error.value_or(0));
  return digest.run.plan.scenario.plant && peak > 0 ? fmt::format(" The error peaked at {}.", rounded(peak, 3)) : "";
}

Answer split_answer(const History::Splits& splits, Dynamics dynamics) {
  if (splits.count == 0)
    return {"It never split", "At every step, a leader reached every running agent over the links in range."};
  const std::set<std::string>& out = splits.still_out;
  const std::string times = splits.count == 1 ? "once" : grouped(splits.count) + " times";
  return {fmt::format("It split {}, and {}", times, out.empty() ? "reunited" : "stays apart"),
          fmt::format("First out of the leaders' reach, {}: {}. {}",
                      splits.first.time == 0 ? "from the start" : "after " + time_text(splits.first.time, dynamics),
                      agents_text(splits.first.agents),
                      out.empty()
                          ? fmt::format("All were back after {}.", time_text(splits.last_reunion.value_or(0), dynamics))
                          : "Not all came back."),
          !out.empty()};
}

}  // namespace

std::string TimeOverAllLinks::text(Dynamics unit) const {
  return is_estimate ? "about " + time_text(to_digits(time, 2), unit) : time_text(time, unit);
}

std::optional<TimeOverAllLinks> time_over_all_links(const Digest& digest, std::size_t phase) {
  // Elsewhere all links would take the agents to another point, so the times do not compare.
  if (!digest.has_model() || phase >= digest.rests_at_input.size() || !digest.rests_at_input[phase])
    return std::nullopt;
  if (!digest.run.summary.phases[phase].can_settle) return std::nullopt;
  if (phase < digest.baseline_settling.size() && digest.baseline_settling[phase])
    return TimeOverAllLinks{*digest.baseline_settling[phase], false};
  const std::optional<double>& estimate = digest.run.summary.phases[phase].settling_estimate_full;
  return estimate ? std::optional(TimeOverAllLinks{*estimate, true}) : std::nullopt;
}

std::string gain_text(double own_time, double time_over_all_links) {
  const double ratio = time_over_all_links / own_time;
  return fmt::format("{}× {}", rounded(std::max(ratio, 1 / ratio), 2), ratio >= 1 ? "sooner" : "later");
}

Answer settling_answer(const Digest& digest) {
  const std::vector<PhaseSummary>& phases = digest.run.summary.phases;
  const Scenario& scenario = digest.run.plan.scenario;
  const Dynamics unit = digest.run.plan.unit_of_time();
  double own = 0;
  TimeOverAllLinks full;
  std::size_t settled = 0;
  bool is_compared = rule_of(digest.run.plan.rules.selection).drops_links;
  for (std::size_t index = 0; index < phases.size(); ++index) {
    if (!phases[index].settling_time) continue;
    ++settled;
    own += *phases[index].settling_time;
    const std::optional<TimeOverAllLinks> one = time_over_all_links(digest, index);
    is_compared = is_compared && one;
    if (one) full = {full.time + one->time, full.is_estimate || one->is_estimate};
  }
  const std::string within =
      fmt::format("within {} of the {}", digest.run.plan.tolerance, scenario.plant ? "moving input" : "resting point");
  const std::string some_phases = fmt::format("{} of {} phases", settled, phases.size());
  if (digest.run.is_cut_short())
    return {"Not finished", fmt::format("So no gain is given. Until then, {} had settled.", some_phases), true};
  if (const std::optional<double>& deviation = phases.back().steady_deviation;
      deviation && !phases.back().settling_time)
    return {"Scatters by " + rounded(*deviation, 2),
            "That is the standard deviation of the error that the noise keeps up, late in the last phase."};
  if (!phases.back().can_settle)
    return {"No settling time",
            phases.back().final_error ? "The input moves until the end." : "Errors cannot be measured."};
  if (settled == 0) return {"Not settled", fmt::format("Not every agent came {}.{}", within, peak_text(digest)), true};
  if (!phases.back().settling_time)
    return {"Not settled at the end", fmt::format("Only in {} did every agent come {}.", some_phases, within), true};

  const std::string part = settled < phases.size() ? " in " + some_phases : "";
  const std::string sum = settled == 1 ? "" : fmt::format(", summed over {} phases", settled);
  if (!is_compared || own == 0 || full.time == 0)
    return {"Settled in " + time_text(own, unit) + part,
            fmt::format("That is until every agent stayed {}{}.{}", within, sum, peak_text(digest))};
  const bool had_faults = !scenario.faults.radio.is_perfect() || !scenario.faults.events.empty();
  return {"Settled " + gain_text(own, full.time) + part,
          fmt::format("{} to come {}, against {} with no selection{} ({}){}.", time_text(own, unit), within,
                      full.text(unit), had_faults ? " and no faults" : "",
                      full.is_estimate ? "from its eigenvalue" : "in a model", sum)};
}

Answer links_answer(const Digest& digest) {
  const Summary& summary = digest.run.summary;
  const auto [least, most] = std::minmax_element(
      summary.phases.begin(), summary.phases.end(),
      [](const PhaseSummary& left, const PhaseSummary& right) { return left.links_kept < right.links_kept; });
  const std::string kept =
      grouped(least->links_kept) + (least->links_kept == most->links_kept ? "" : " to " + grouped(most->links_kept));
  const char* when = summary.phases.size() == 1 ? "the run" : "each phase";
  const auto has_strays = [](const PhaseSummary& phase) { return phase.cut_off > 0; };
  if (std::any_of(summary.phases.begin(), summary.phases.end(), has_strays)) {
    return {kept + " links carry the input",
            fmt::format("At the end of {}, among {} agents. Those that are cut off keep others, which are drawn too.",
                        when, grouped(summary.agents))};
  }
  return {
      digest.run.plan.scenario.range ? kept + " links" : fmt::format("{} of {} links", kept, grouped(summary.links)),
      fmt::format("Kept at the end of {}, among {} agents.", when, grouped(summary.agents))};
}

Answer outage_answer(const Digest& digest) {
  if (digest.run.plan.scenario.range) return split_answer(digest.history.splits, digest.run.plan.unit_of_time());
  const std::optional<History::Outage>& outage = digest.history.outage;
  if (!outage)
    return {"Nobody was cut off", "At every step, a leader reached every running agent over the kept links."};
  const Dynamics dynamics = digest.run.plan.unit_of_time();
  return {fmt::format("{} cut off{}",
                      outage->most_agents == 1 ? "One agent was"
                                               : fmt::format("Up to {} agents were", grouped(outage->most_agents)),
                      outage->until ? " for a while" : ""),
          fmt::format("Kept links that worked did not reach everyone, first after {}. {}",
                      time_text(outage->from, dynamics),
                      outage->until ? fmt::format("From {} on they did.", time_text(*outage->until, dynamics))
                                    : "They still did not at the end."),
          !outage->until};
}

Answer spacing_answer(const Digest& digest) {
  const double closest = digest.run.summary.closest_distance.value();
  const std::optional<double>& spacing = digest.run.plan.scenario.spacing;
  const Summary& summary = digest.run.summary;
  const std::string pair = summary.closest_at
                               ? fmt::format("Closest were {}, after {}", agents_text(summary.closest_agents),
                                             time_text(*summary.closest_at, digest.run.plan.unit_of_time()))
                               : "Between any two agents at any step";
  const bool is_broken = breaks_spacing(digest.run.plan, closest);
  return {fmt::format("{} {}", is_broken ? "Too close:" : "No closer than", rounded(closest)),
          fmt::format("{}, {}{}.{}", pair,
                      spacing ? fmt::format("against a spacing of {}", *spacing) : "with no spacing set",
                      digest.run.plan.scenario.vertical_spacing ? ", and with heights scaled to the vertical one" : "",
                      left_out_text(digest.run.summary)),
          is_broken};
}

Answer traffic_answer(const Digest& digest) {
  const Summary& summary = digest.run.summary;
  const Traffic& traffic = summary.traffic.value();
  const std::uint64_t chances = summary.agents * static_cast<std::uint64_t>(digest.run.plan.step_of(summary.end_time));
  const double share =
      static_cast<double>(traffic.messages_sent) / static_cast<double>(std::max(chances, std::uint64_t{1}));
  return {
      fmt::format("{:.0f}% of the messages saved", std::max(100 * (1 - share), 0.0)),
      fmt::format(
          "The agents sent {} messages of {} bytes in all, where one for each agent and step makes {}. They heard {}.",
          grouped(traffic.messages_sent), grouped(traffic.bytes_sent), grouped(chances),
          grouped(traffic.messages_heard))};
}

}  // namespace lento
