#include <cmath>
#include <map>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/analysis/report/figures.hpp"
#include "runtime/log/files.hpp"
#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento {
namespace {

constexpr std::size_t most_targets = 4;
constexpr std::size_t most_phases_with_limits = 12;

using CurvesByLink = std::map<LinkId, Points>;

std::map<AgentId, CurvesByLink> read_curves(const RunFolder& run) {
  constexpr double plotted_tempos = 1500;
  std::map<AgentId, CurvesByLink> targets;
  LinkRecordReader rows(run.path / files::tempo, run.plan.network());
  while (const std::optional<LinkRecord> row = rows.next()) {
    const AgentId target = run.plan.graph().links()[row->link].target;
    if (targets.size() == most_targets && !targets.contains(target)) continue;
    CurvesByLink& curves = targets[target];
    if (curves.size() == svg::palette.size() && !curves.contains(row->link)) continue;
    Points& curve = curves[row->link];
    if (!curve.empty() && row->time - curve.back().x < std::min(run.end_time / plotted_tempos, row->time / 50))
      continue;
    if (!curve.empty() && run.phase_at(row->time) != run.phase_at(curve.back().x))
      curve.push_back({row->time, std::nan("")});
    curve.push_back({row->time, row->value});
  }
  return targets;
}

Points limit_lines(const RunFolder& run, const std::vector<std::optional<SlowestMode>>& modes, const Link& link) {
  Points lines;
  for (std::size_t phase = 0; phase < modes.size(); ++phase) {
    const double limit = modes[phase] ? std::exp(modes[phase]->log_tempo(link.target, link.source)) : 0;
    const double until = run.end_of_phase(phase);
    if (std::isfinite(limit) && limit > 0)
      lines.insert(lines.end(),
                   {{run.plan.time_of(run.plan.phases[phase].at), limit}, {until, limit}, {until, std::nan("")}});
  }
  return lines;
}

}  // namespace

std::vector<Chart> tempo_charts(const Digest& digest) {
  const RunFolder& run = digest.run;
  const std::map<AgentId, CurvesByLink> targets = read_curves(run);
  std::vector<std::optional<SlowestMode>> modes;
  for (std::size_t phase = 0; !targets.empty() && run.plan.balance.balanced() &&
                              phase < std::min(run.plan.phases.size(), most_phases_with_limits);
       ++phase) {
    modes.push_back(SlowestMode::find(run.plan.graph(), run.plan.plant_of(run.plan.phases[phase])));
  }
  const auto name = [&](AgentId agent) { return svg::shortened(run.plan.network().names[agent], 16); };
  std::vector<Chart> charts;
  for (const auto& [target, curves] : targets) {
    const char* signal = rule_of(run.plan.rules.selection).tempo_signal;
    Chart& chart = charts.emplace_back(Chart{fmt::format("Tempo of agent {}, from {}", name(target), signal),
                                             time_axis(run.plan.unit_of_time(), run.end_time),
                                             {"own speed / source's speed"},
                                             {},
                                             digest.history.markers});
    chart.series.push_back({{{0, 1}, {run.end_time, 1}}, svg::gray, Mark::dotted, "1: links above are kept", 1.4});
    std::vector<Series> measured;
    double last_time = 0;
    for (const auto& [id, curve] : curves) {
      const Link& link = run.plan.graph().links()[id];
      const char* color = svg::palette.at(measured.size());
      chart.series.push_back({limit_lines(run, modes, link), color, Mark::dashed, "", 1.1});
      measured.push_back({curve, color, Mark::line, "against " + name(link.source), 1.8});
      last_time = std::max(last_time, curve.back().x);
    }
    // Early ratios swing over orders of magnitude, so the limits set the scale.
    const Range limits = chart.data_range(&Position::y, true);
    const double room = std::max((limits.high - limits.low) / 2, 0.002);
    chart.y.range = Range{std::max(limits.low - room, 0.0), limits.high + room};
    chart.x.range = Range{0, std::min(1.1 * last_time, run.end_time)};
    chart.series.insert(chart.series.begin(), measured.begin(), measured.end());
    if (!modes.empty()) chart.series.push_back({{}, svg::ink, Mark::dashed, "eigenvector's limit", 1.1});
  }
  return charts;
}

}  // namespace lento
