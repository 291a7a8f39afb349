#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "runtime/analysis/infer/infer.hpp"
#include "runtime/analysis/infer/mode_fit.hpp"
#include "runtime/network/reconnect.hpp"
#include <lento/runtime/network/balance.hpp>
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento {
namespace {

/// Where the fits begin, as parts of the recording. Early ones have more signal, late ones less of the faster modes.
constexpr std::array window_starts{0.0,  0.004, 0.008, 0.015, 0.025, 0.04, 0.06, 0.09,
                                   0.13, 0.18,  0.25,  0.33,  0.42,  0.53, 0.65, 0.78};

ModeFit::Speed log_tempo_in(const ModeFit& fit, const Link& link) {
  const ModeFit::Speed& target = fit.speeds[link.target];
  const ModeFit::Speed& source = fit.speeds[link.source];
  return {target.log - source.log, std::hypot(target.error, source.error)};
}

/// The estimate of the first fit. Faster modes bias it by about as much as later fits disagree, so that is added to
/// its error; without later fits that can tell, it counts as unknown.
ModeFit::Speed log_tempo_from(std::span<const ModeFit> fits, const Link& link) {
  constexpr std::size_t near_windows = 2;
  const ModeFit::Speed own = log_tempo_in(fits[0], link);
  double drift = 0;
  for (std::size_t later = 1; later < fits.size(); ++later) {
    const ModeFit::Speed other = log_tempo_in(fits[later], link);
    if (std::isinf(other.error) && later <= near_windows) return {};
    drift = std::max(drift, std::abs(other.log - own.log) - (later <= near_windows ? 0 : 2 * other.error));
  }
  return {own.log, std::hypot(own.error, drift)};
}

/// The fits from the one whose estimates are the surest on.
std::span<const ModeFit> best_fits(const Graph& graph, std::span<const ModeFit> fits) {
  constexpr std::size_t most_links = 5000;
  constexpr double useless_error = 0.5;
  std::span<const ModeFit> best = fits;
  double least = std::numeric_limits<double>::infinity();
  for (; fits.size() > 2; fits = fits.subspan(1)) {
    double score = 0;
    for (std::size_t id = 0; id < graph.links().size(); id += graph.links().size() / most_links + 1) {
      score += std::log(std::clamp(log_tempo_from(fits, graph.links()[id]).error, 1e-12, useless_error));
    }
    if (score < least) best = fits;
    least = std::min(least, score);
  }
  return best;
}

LinkAdvice advice_for(const ModeFit::Speed& log_tempo) {
  constexpr double sure_errors = 3;
  constexpr double tie = 1e-9;
  if (std::isinf(log_tempo.error)) return {};
  const double tempo = std::exp(log_tempo.log);
  if (std::abs(log_tempo.log) <= sure_errors * log_tempo.error + tie)
    return {tempo, tempo * log_tempo.error, Reason::unsure};
  return {tempo, tempo * log_tempo.error, log_tempo.log > 0 ? Reason::slower : Reason::faster};
}

/// By Theorem 1, only a leader can be slower than all its sources.
std::vector<AgentId> evident_leaders(const Graph& graph, const Advice& advice) {
  std::vector<AgentId> leaders;
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const auto links = graph.links_into(agent);
    if (std::none_of(links.begin(), links.end(),
                     [&](const Link& link) { return advice.links[graph.id_of(link)].keep(); }))
      leaders.push_back(agent);
  }
  return leaders;
}

/// Restores the links that reaching everyone takes, and returns all that are kept.
Mask make_safe(const Graph& graph, Advice& advice) {
  const Mask reached = reachable(graph, Outgoing(graph), advice.leaders);
  Mask kept;
  for (const Link& link : graph.links()) {
    // Where no known leader reaches, an unknown one may need any link.
    LinkAdvice& one = advice.links[graph.id_of(link)];
    if (!reached[link.source] && !one.keep()) one.reason = Reason::unsure;
    kept.push_back(one.keep());
  }
  for (const LinkId link : reconnecting_links(graph, advice.leaders, kept, [&](const Link& one) {
         return advice.links[graph.id_of(one)].tempo.value_or(1);
       })) {
    advice.links[link].reason = Reason::last_way;
    kept[link] = true;
  }
  if (!ids_where(reached, false).empty())
    advice.notes.emplace_back(
        "no known leader reaches some agents, so their links stay and no gain is predicted; name all leaders with "
        "--leaders");
  return kept;
}

constexpr const char* not_settling =
    "the agents do not settle, but keep their speed to the end, as they do behind an input that moves; all links stay";

bool keeps_its_speed(const Recording& recording, const Advice& advice) {
  constexpr double least_decay = 0.1;
  return advice.observed_rate && *advice.observed_rate * recording.span < least_decay;
}

struct Model {
  Model(const Graph& graph, std::span<const AgentId> leaders, double gain, Dynamics kind)
      : dynamics(kind), plant{std::vector<double>(graph.agents()), std::nullopt} {
    if (kind == Dynamics::discrete) plant.self_weight = 1;
    for (const AgentId leader : leaders) plant.gains[leader] = gain;
    eigenvalue = slowest_eigenvalue(graph, plant);
  }

  [[nodiscard]] double rate_of(double value) const { return dynamics == Dynamics::discrete ? -std::log(value) : value; }

  /// By what factor, as a logarithm, it misses the observed rate.
  [[nodiscard]] double misfit(std::optional<double> observed) const {
    return eigenvalue && observed ? std::abs(std::log(rate_of(*eigenvalue) / *observed)) : 0;
  }

  Dynamics dynamics;
  Plant plant;
  std::optional<double> eigenvalue;
};

void keep_all_links(Advice& advice, std::string reason) {
  for (LinkAdvice& link : advice.links)
    link.reason = link.reason == Reason::faster || link.reason == Reason::last_way ? Reason::no_gain : link.reason;
  advice.speedup.reset();
  advice.notes.push_back(std::move(reason));
}

void predict(const Graph& graph, const Mask& kept, const InferOptions& options, const Recording& recording,
             Advice& advice) {
  Model model(graph, advice.leaders, options.gain, options.dynamics.value_or(Dynamics::continuous));
  if (!options.dynamics && recording.whole_times) {
    Model rounds(graph, advice.leaders, options.gain, Dynamics::discrete);
    if (rounds.misfit(advice.observed_rate) < model.misfit(advice.observed_rate)) model = std::move(rounds);
  }
  advice.dynamics = model.dynamics;
  advice.eigenvalue_full = model.eigenvalue;
  advice.eigenvalue_advised = slowest_eigenvalue(graph.with_links(kept), model.plant);
  if (!advice.eigenvalue_full || !advice.eigenvalue_advised)
    return advice.notes.push_back("an eigenvalue did not converge, so no gain is predicted");
  if (model.rate_of(*model.eigenvalue) > 0)
    advice.speedup = model.rate_of(*advice.eigenvalue_advised) / model.rate_of(*model.eigenvalue);
  // A slow network also keeps its speed for a while, but then its model says so.
  if (keeps_its_speed(recording, advice) && model.misfit(advice.observed_rate) > std::log(3))
    return keep_all_links(advice, not_settling);
  if (advice.speedup && *advice.speedup < 1 - 1e-9)
    keep_all_links(
        advice,
        fmt::format(
            "dropping the faster sources is predicted to be slower ({:.2g}×), so all links stay; check the leaders",
            *advice.speedup));
  if (model.misfit(advice.observed_rate) > std::log(1.25)) {
    advice.notes.emplace_back(
        "the model's rate differs from the observed one by over a quarter; check the leaders, --gain, --dynamics and "
        "the unit of time");
  }
}

}  // namespace

Advice infer(const Graph& graph, const Recording& recording, const InferOptions& options) {
  if (!find_balance(graph).balanced())
    throw InputError({}, "the signed network is unbalanced, so dropping links would change its outcome",
                     "lento inspect names a cycle at fault");
  std::vector<ModeFit> all_fits;
  all_fits.reserve(window_starts.size());
  for (const double start : window_starts) all_fits.push_back(fit_mode(recording, start * recording.span));
  const std::span<const ModeFit> fits = best_fits(graph, all_fits);

  Advice advice;
  for (const Link& link : graph.links()) advice.links.push_back(advice_for(log_tempo_from(fits, link)));
  if (std::any_of(advice.links.begin(), advice.links.end(),
                  [](const LinkAdvice& link) { return link.tempo.has_value(); })) {
    advice.fitted_from = (recording.start + fits[0].from) / recording.unit;
    advice.observed_rate = fits[0].rate;
  } else {
    advice.notes.emplace_back(
        "no agent's motion stands out from the noise; record a larger step of the input, for longer or more often");
  }
  advice.leaders = options.leaders.empty() ? evident_leaders(graph, advice) : options.leaders;
  if (options.leaders.empty() && !advice.leaders.empty()) {
    advice.notes.emplace_back(
        "the leaders are those that are surely slower than all their sources; the advice is safe if they do lead, so "
        "check them or give --leaders");
  }
  const Mask kept = make_safe(graph, advice);
  if (ids_where(reachable(graph, Outgoing(graph), advice.leaders), false).empty())
    predict(graph, kept, options, recording, advice);
  if (keeps_its_speed(recording, advice) && !advice.eigenvalue_full) keep_all_links(advice, not_settling);
  return advice;
}

}  // namespace lento
