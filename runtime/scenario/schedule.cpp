#include <fmt/format.h>

#include "runtime/log/files.hpp"
#include "runtime/network/write_network.hpp"
#include "runtime/scenario/schedule.hpp"
#include <lento/agents/wire.hpp>
#include <lento/runtime/network/builder.hpp>

namespace lento {
namespace {

std::string entry_key(std::size_t index) { return fmt::format("network.schedule.{}", index); }

void check_times(const Schedule& schedule, const Checks& checks) {
  for (std::size_t index = 0; index < schedule.entries.size(); ++index) {
    const double at = schedule.entries[index].at;
    if (index == 0 ? at != 0 : !(at > schedule.entries[index - 1].at && std::isfinite(at)))
      checks.refuse(entry_key(index) + ".at", fmt::format("{} is out of order", at),
                    "list the entries in order of time, the first at 0");
  }
  if (schedule.repeat && !(*schedule.repeat > schedule.entries.back().at && std::isfinite(*schedule.repeat)))
    checks.refuse("network.repeat",
                  fmt::format("{} is not after the last entry, at {}", *schedule.repeat, schedule.entries.back().at),
                  "give the time at which the first entry comes again");
}

/// Calls `visit(link of the union, weight)` for each link of an entry.
void visit_links(const Network& entry, const Network& all, const auto& visit) {
  std::vector<AgentId> ids;
  ids.reserve(entry.names.size());
  for (const std::string& name : entry.names) ids.push_back(all.find(name).value());
  for (const Link& link : entry.graph.links()) visit(all.graph.find(ids[link.source], ids[link.target]), link);
}

}  // namespace

Network union_of(const Schedule& schedule, const Places& places) {
  const Plan none;
  const Checks checks(none, places);
  check_times(schedule, checks);
  const std::vector<Schedule::Entry>& entries = schedule.entries;
  // A last entry that holds for good counts as long as the mean of the others.
  const auto count = static_cast<double>(entries.size());
  const double end = schedule.repeat.value_or(entries.size() > 1 ? entries.back().at * count / (count - 1) : 1);
  NetworkBuilder builder(places.of("network.schedule").file);
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const Network& network = entries[index].network;
    const double share = ((index + 1 < entries.size() ? entries[index + 1].at : end) - entries[index].at) / end;
    std::vector<AgentId> ids;
    ids.reserve(network.names.size());
    for (const std::string& name : network.names) ids.push_back(builder.agent(name));
    for (const Link& link : network.graph.links())
      builder.add_link(ids[link.source], ids[link.target], share * link.weight);
  }
  Network all = std::move(builder).build().network;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const Network& network = entries[index].network;
    visit_links(network, all, [&](const Link* mean, const Link& link) {
      if (mean == nullptr || (mean->weight < 0) != (link.weight < 0))
        checks.refuse(entry_key(index),
                      fmt::format("the link {} → {} has the other sign in another entry",
                                  in_quotes(network.names[link.source]), in_quotes(network.names[link.target])),
                      "give it one sign");
    });
  }
  return all;
}

std::vector<double> greatest_degrees(const Plan& plan) {
  std::vector<double> degrees(plan.graph().agents());
  for (AgentId agent = 0; agent < degrees.size(); ++agent) degrees[agent] = plan.graph().degree(agent);
  for (const Schedule::Entry& entry : plan.scenario.schedule.entries) {
    for (AgentId own = 0; own < entry.network.names.size(); ++own) {
      double& degree = degrees[plan.network().find(entry.network.names[own]).value()];
      degree = std::max(degree, entry.network.graph.degree(own));
    }
  }
  return degrees;
}

void plan_schedule(Plan& plan, const Checks& checks) {
  const Schedule& schedule = plan.scenario.schedule;
  std::vector<Step>& starts = plan.switch_times.starts;
  const auto step_after_last = [&](const std::string& key, double time) {
    const Step step = checks.time(key, time);
    if (!starts.empty() && step <= starts.back())
      checks.refuse(key, fmt::format("{} is not at least a step after the entry before", time),
                    "shorten the step, or join the two");
    return step;
  };
  if (!schedule.entries.empty()) plan.scheduled_weights.resize(plan.graph().agents());
  for (const Schedule::Entry& entry : schedule.entries) {
    const auto index = static_cast<std::uint32_t>(starts.size());
    starts.push_back(step_after_last(entry_key(index) + ".at", entry.at));
    visit_links(entry.network, plan.network(), [&](const Link* mean, const Link& link) {
      const auto slot =
          static_cast<std::uint32_t>(plan.graph().id_of(*mean) - plan.graph().first_link_into(mean->target));
      plan.scheduled_weights[mean->target].push_back({index, slot, link.weight});
    });
  }
  if (schedule.repeat && !starts.empty())
    plan.switch_times.repeat = step_after_last("network.repeat", *schedule.repeat);
}

std::string stored_name(const Schedule::Entry& entry) {
  return fmt::format("{}/{:016x}.csv", files::schedule, sender_id(links_csv(entry.network)));
}

}  // namespace lento
