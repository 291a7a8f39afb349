#include <functional>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "runtime/analysis/report/figures.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

constexpr const char* baseline_title = "No selection (sparse model, not a run)";

std::string run_title(const Plan& plan) {
  return fmt::format("This run (selection: {}{})", name_of(plan.rules.selection), plan.rules.tree ? ", tree" : "");
}

Chart timed_chart(const Digest& digest, std::string title, Axis y) {
  return {std::move(title),
          time_axis(digest.run.plan.unit_of_time(), digest.run.end_time),
          std::move(y),
          {},
          digest.history.markers};
}

/// An agent is drawn as a leader for just the time that it leads. `point` gives its place at the time of that index.
void add_agent_lines(Chart& chart, const Digest& digest, const Trajectories& plotted,
                     const std::function<Position(std::size_t, Eigen::Index)>& point) {
  const Plan& plan = digest.run.plan;
  const bool is_sample = digest.sample.size() < plan.graph().agents();
  const bool is_crowded = digest.sample.size() > 12;
  Series leaders{{}, svg::orange, Mark::line, "leaders", 2.4};
  for (std::size_t column = 0; column < digest.sample.size(); ++column) {
    Series line{{},
                svg::blue,
                Mark::line,
                is_sample ? fmt::format("a sample of {}", digest.sample.size()) : "followers",
                is_crowded ? 0.9 : 1.3,
                is_crowded ? 0.55 : 0.85};
    bool led = false;
    for (std::size_t index = 0; index < plotted.times.size(); ++index) {
      line.points.push_back(point(index, static_cast<Eigen::Index>(column)));
      const bool leads = index + 1 < plotted.times.size() &&
                         plan.phases[digest.run.phase_at(plotted.times[index])].find(digest.sample[column]) != nullptr;
      if (leads || led) leaders.points.push_back(line.points.back());
      if (led && !leads) leaders.points.push_back({0, std::nan("")});
      led = leads;
    }
    chart.series.push_back(std::move(line));
  }
  chart.series.push_back(std::move(leaders));
}

/// A few hundred of the places of a phase's moving input, each with its time, up to `until`.
std::vector<Waypoint> sampled_path(const RunFolder& run, const PlannedPhase& phase, double until) {
  constexpr std::size_t most_points = 600;
  const Plan& plan = run.plan;
  std::vector<Waypoint> points;
  if (phase.path.empty() && !plan.scenario.plant) return points;
  const double start = plan.time_of(phase.at);
  if (phase.wait || plan.scenario.plant) {
    const PlannedLeader& leader = *std::ranges::max_element(phase.leaders, {}, &PlannedLeader::on_path);
    for (std::size_t index = 0; index <= most_points; ++index) {
      const double time = std::lerp(start, until, static_cast<double>(index) / most_points);
      points.push_back({time, run.held_at(phase, time).find(leader.agent)->input});
    }
    return points;
  }
  const double last_steps = (until - start) / plan.step_length();
  for (std::size_t index = 0; index < phase.path.size() && phase.path[index].steps < last_steps;
       index += phase.path.size() / most_points + 1)
    points.push_back({start + phase.path[index].steps * plan.step_length(), phase.path[index].input});
  const Vector last = phase.input_of({.input = {}, .on_path = true}, last_steps);
  points.push_back({until, {last.begin(), last.end()}});
  return points;
}

Series input_lines(const RunFolder& run, int axis) {
  constexpr std::size_t most_inputs = 8;
  constexpr std::size_t most_phases = 2000;
  Series lines{{}, svg::ink, Mark::dashed, "input", 1.4};
  const std::vector<PlannedPhase>& phases = run.plan.phases;
  const std::size_t stride = phases.size() / most_phases + 1;
  for (std::size_t index = 0; index < phases.size(); index += stride) {
    const double until = run.end_of_phase(index + stride - 1);
    for (const Waypoint& point : sampled_path(run, phases[index], until))
      lines.points.push_back({point.at, point.input[static_cast<std::size_t>(axis)]});
    lines.points.push_back({until, std::nan("")});
    std::set<double> inputs;
    for (const PlannedLeader& leader : phases[index].leaders) {
      if (!leader.on_path && !run.plan.scenario.plant && inputs.size() < most_inputs)
        inputs.insert(leader.input[static_cast<std::size_t>(axis)]);
    }
    for (const double input : inputs)
      lines.points.insert(lines.points.end(),
                          {{run.plan.time_of(phases[index].at), input}, {until, input}, {until, std::nan("")}});
  }
  return lines;
}

Chart trajectory_chart(const Digest& digest, const Trajectories& plotted, std::string title, int axis) {
  const Plan& plan = digest.run.plan;
  Chart chart =
      timed_chart(digest, std::move(title), {plan.dimension == 1 ? "state" : fmt::format("state, axis x{}", axis)});
  if (digest.sample.size() < plan.graph().agents()) {
    Series envelope{{}, svg::sky, Mark::area, fmt::format("range of all {}", grouped(plan.graph().agents())), 0, 0.3};
    for (std::size_t index = 0; index < plotted.times.size(); ++index)
      envelope.points.push_back({plotted.times[index], plotted.lowest[index][axis]});
    for (std::size_t index = plotted.times.size(); index-- > 0;)
      envelope.points.push_back({plotted.times[index], plotted.highest[index][axis]});
    chart.series.push_back(std::move(envelope));
  }
  add_agent_lines(chart, digest, plotted, [&](std::size_t index, Eigen::Index column) {
    return Position{plotted.times[index], plotted.sampled[index](axis, column)};
  });
  chart.series.push_back(input_lines(digest.run, axis));
  return chart;
}

Chart path_chart(const Digest& digest, const Trajectories& plotted, std::string title) {
  Chart chart{.title = std::move(title), .x = {"x0"}, .y = {"x1"}, .equal_scales = true};
  const auto point = [&](std::size_t index, Eigen::Index column) {
    return Position{plotted.sampled[index](0, column), plotted.sampled[index](1, column)};
  };
  add_agent_lines(chart, digest, plotted, point);
  Series starts{{}, svg::gray, Mark::rings, "start", 1.2};
  Series ends{{}, svg::ink, Mark::dots, "end", 1};
  for (Eigen::Index column = 0; !plotted.times.empty() && column < plotted.sampled[0].cols(); ++column) {
    starts.points.push_back(point(0, column));
    ends.points.push_back(point(plotted.times.size() - 1, column));
  }
  Series input{{}, svg::ink, Mark::dashed, "input", 1.4};
  for (std::size_t index = 0; index < digest.run.plan.phases.size(); ++index) {
    for (const Waypoint& place :
         sampled_path(digest.run, digest.run.plan.phases[index], digest.run.end_of_phase(index)))
      input.points.push_back({place.input[0], place.input[1]});
    if (!input.points.empty()) input.points.push_back({input.points.back().x, std::nan("")});
  }
  if (!input.points.empty()) chart.series.push_back(std::move(input));
  chart.series.insert(chart.series.end(), {starts, ends});
  return chart;
}

void share_range(ChartPair& charts, Axis Chart::*axis, double Position::*coordinate, double margin) {
  const Range one = charts.recorded.data_range(coordinate, false);
  const Range other = charts.baseline.series.empty() ? one : charts.baseline.data_range(coordinate, false);
  const Range both{std::min(one.low, other.low), std::max(one.high, other.high)};
  const double extra = margin * (both.high - both.low);
  (charts.recorded.*axis).range = (charts.baseline.*axis).range = Range{both.low - extra, both.high + extra};
}

std::vector<Marker> without_faults(std::vector<Marker> markers) {
  std::erase_if(markers, [](const Marker& marker) { return marker.color != svg::gray; });
  return markers;
}

}  // namespace

Axis time_axis(Dynamics dynamics, double end_time) {
  return {dynamics == Dynamics::discrete ? "round" : "time (s)", false, Range{0, end_time}};
}

ChartPair trajectory_charts(const Digest& digest, int axis) {
  ChartPair charts{
      trajectory_chart(digest, digest.recorded, run_title(digest.run.plan), axis),
      digest.baseline.times.empty() ? Chart() : trajectory_chart(digest, digest.baseline, baseline_title, axis)};
  charts.baseline.markers = without_faults(charts.baseline.markers);
  share_range(charts, &Chart::y, &Position::y, 0);
  return charts;
}

ChartPair path_charts(const Digest& digest) {
  ChartPair charts{path_chart(digest, digest.recorded, run_title(digest.run.plan)),
                   digest.baseline.times.empty() ? Chart() : path_chart(digest, digest.baseline, baseline_title)};
  share_range(charts, &Chart::x, &Position::x, 0.04);
  share_range(charts, &Chart::y, &Position::y, 0);
  return charts;
}

Chart empty_error_chart(const Plan& plan, double end_time) {
  const double tolerance = plan.tolerance;
  return {"Greatest distance from where the input takes an agent",
          time_axis(plan.unit_of_time(), end_time),
          {"error", true},
          {{{{0, tolerance}, {end_time, tolerance}}, svg::ink, Mark::dotted, "tolerance", 1.2}}};
}

void fit_error_axis(Chart& chart, double tolerance) {
  const Range range = chart.data_range(&Position::y, true);
  chart.y.range = Range{std::max(range.low, tolerance / 1000), range.high};
}

Chart error_chart(const Digest& digest) {
  const Plan& plan = digest.run.plan;
  Chart chart = empty_error_chart(plan, digest.run.end_time);
  chart.markers = digest.history.markers;
  chart.series.insert(chart.series.begin(),
                      {{digest.recorded.errors, svg::blue, Mark::line, "this run", 2},
                       {digest.baseline.errors, svg::vermilion, Mark::dashed, "no selection (model)", 1.8}});
  if (digest.baseline.times.empty()) chart.series.erase(chart.series.begin() + 1);
  if (!digest.limit.empty())
    chart.series.insert(chart.series.begin(), {digest.limit, svg::mint, Mark::line, "limit of any selection", 7});
  fit_error_axis(chart, plan.tolerance);
  return chart;
}

Chart trailing_chart(const Digest& digest) {
  Chart chart = timed_chart(digest,
                            digest.run.plan.has_positions() ? "Formation error of the agent farthest off"
                                                            : "How far the last agent trails the input",
                            {"distance, on the worst axis"});
  chart.series = {{digest.recorded.errors, svg::blue, Mark::line, "this run", 2},
                  {digest.baseline.errors, svg::vermilion, Mark::dashed, "no selection (model)", 1.8}};
  if (digest.baseline.times.empty()) chart.series.pop_back();
  chart.y.range = Range{0, chart.data_range(&Position::y, false).high};
  return chart;
}

Chart closest_chart(const Digest& digest) {
  Chart chart = timed_chart(digest, "Closest distance between two agents", {"distance"});
  chart.series = {{digest.closest, svg::blue, Mark::line, "this run", 2}};
  if (const std::optional<double>& spacing = digest.run.plan.scenario.spacing)
    chart.series.push_back(
        {{{0, *spacing}, {digest.run.end_time, *spacing}}, svg::vermilion, Mark::dashed, "spacing", 1.4});
  chart.y.range = Range{0, chart.data_range(&Position::y, false).high};
  return chart;
}

Chart links_chart(const Digest& digest) {
  Chart chart =
      timed_chart(digest, "Links kept", {"links", false, Range{0, static_cast<double>(digest.run.summary.links)}});
  chart.series.push_back({digest.history.links_kept, svg::blue, Mark::line, "this run", 2});
  chart.y.range->high = std::max(chart.y.range->high, chart.data_range(&Position::y, false).high);
  return chart;
}

}  // namespace lento
