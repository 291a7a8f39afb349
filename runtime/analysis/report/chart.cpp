#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "runtime/analysis/report/chart.hpp"
#include "runtime/analysis/report/scale.hpp"

namespace lento {
namespace {

constexpr double chart_width = 540;
constexpr Range plot_x{84, 516};
constexpr Range plot_y{312, 60};  // From the bottom up.
constexpr double legend_row_height = 19;

std::string stroke_of(const Series& series) {
  const char* dashes = series.mark == Mark::dashed ? R"( stroke-dasharray="6 4")" : "";
  if (series.mark == Mark::dotted) dashes = R"( stroke-dasharray="1.5 3")";
  return fmt::format(R"(stroke="{}" stroke-width="{}" stroke-opacity="{}"{})", series.color, series.width,
                     series.opacity, dashes);
}

/// `points` are on the page.
std::string drawn(const Series& series, const Points& points) {
  std::string markup;
  if (series.mark == Mark::dots || series.mark == Mark::rings) {
    for (const Position& point : points) {
      markup +=
          fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3.2" fill="{}" fill-opacity="{}" {}/>)", point.x, point.y,
                      series.mark == Mark::dots ? series.color : "white", series.opacity, stroke_of(series));
    }
    return markup + '\n';
  }
  std::string path;
  bool starts = true;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Position& point = points[index];
    const bool is_gap = std::isnan(point.y);
    // The middle of a level stretch adds only bytes.
    const bool is_level =
        !starts && index + 1 < points.size() && points[index - 1].y == point.y && points[index + 1].y == point.y;
    if (!is_gap && !is_level) path += fmt::format("{}{},{}", starts ? 'M' : ' ', point.x, point.y);
    starts = is_gap;
  }
  if (path.empty()) return "";
  if (series.mark == Mark::area)
    return fmt::format(R"(<path d="{}Z" fill="{}" fill-opacity="{}"/>)"
                       "\n",
                       path, series.color, series.opacity);
  return fmt::format(R"(<path d="{}" fill="none" stroke-linejoin="round" {}/>)"
                     "\n",
                     path, stroke_of(series));
}

std::string rule(Position from, Position to, std::string_view attributes) {
  return fmt::format(R"(<path d="M{:.1f},{:.1f} {:.1f},{:.1f}" fill="none" {}/>)"
                     "\n",
                     from.x, from.y, to.x, to.y, attributes);
}

std::string axes_of(const Chart& chart, const Scale& x, const Scale& y) {
  constexpr const char* grid = R"(stroke="#E8E8E8")";
  std::string markup;
  for (const Tick& tick : chart.x.ticks.empty() ? x.round_ticks() : chart.x.ticks) {
    markup += rule({x(tick.value), plot_y.low + 4}, {x(tick.value), plot_y.high}, grid);
    markup += svg::text({x(tick.value), plot_y.low + 18}, tick.label, R"(text-anchor="middle")");
  }
  for (const Tick& tick : y.round_ticks()) {
    markup += rule({plot_x.low - 4, y(tick.value)}, {plot_x.high, y(tick.value)}, grid);
    markup += svg::text({plot_x.low - 7, y(tick.value) + 4.5}, tick.label, R"(text-anchor="end")");
  }
  markup += fmt::format(R"(<path d="M{},{}V{}H{}" fill="none" stroke="{}"/>)"
                        "\n",
                        plot_x.low, plot_y.high, plot_y.low, plot_x.high, svg::ink);
  markup += svg::text({(plot_x.low + plot_x.high) / 2, plot_y.low + 37}, chart.x.label, R"(text-anchor="middle")");
  markup += svg::text({-(plot_y.low + plot_y.high) / 2, 16}, chart.y.label,
                      R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  return markup + svg::text({4, 18}, chart.title, R"(font-weight="bold" font-size="1.05em")");
}

/// A label that would overlap an earlier one goes in a second row, or is left out.
std::string markers_of(std::vector<Marker> markers, const Scale& x) {
  std::stable_sort(markers.begin(), markers.end(),
                   [](const Marker& left, const Marker& right) { return left.x < right.x; });
  std::string markup;
  double last_line = -1;
  std::array<double, 2> free_from{};
  for (const Marker& marker : markers) {
    const double at = x(marker.x);
    if (at < plot_x.low || at > plot_x.high || at - last_line < 1) continue;
    last_line = at;
    markup += rule({at, plot_y.low}, {at, plot_y.high - 4},
                   fmt::format(R"(stroke="{}" stroke-dasharray="2 3")", marker.color));
    const double width = 0.92 * svg::chart_text_growth * svg::text_width(marker.label);
    const double start = std::min(at - 2, chart_width - 2 - width);
    const std::size_t row = start < free_from[0] ? 1 : 0;
    if (start < free_from.at(row)) continue;
    markup +=
        svg::text({start, plot_y.high - 7 - 15 * static_cast<double>(row)}, marker.label,
                  fmt::format(R"(font-size="0.92em" fill="{}")", marker.color == svg::gray ? svg::ink : marker.color));
    free_from.at(row) = start + width + 4;
  }
  return markup;
}

/// Flows below the chart, and moves `bottom` past itself.
std::string legend_of(const std::vector<Series>& all, double& bottom) {
  std::string markup;
  std::set<std::string> listed{""};
  double left = chart_width;
  for (Series series : all) {
    if (!listed.insert(series.label).second) continue;
    const double width = 30 + 0.92 * svg::chart_text_growth * svg::text_width(series.label);
    if (left + width > chart_width) {
      left = std::clamp(chart_width - width, 0.0, plot_x.low);
      bottom += legend_row_height;
    }
    const double middle = bottom - 10;
    Points sample{{left, middle}, {left + 20, middle}};
    if (series.mark == Mark::area)
      sample = {{left, middle - 5}, {left + 20, middle - 5}, {left + 20, middle + 5}, {left, middle + 5}};
    if (series.mark == Mark::dots || series.mark == Mark::rings) sample = {{left + 10, middle}};
    if (series.mark != Mark::area) series.opacity = 1;
    markup += drawn(series, sample) + svg::text({left + 25, middle + 4}, series.label, R"(font-size="0.92em")");
    left += std::round(width);
  }
  return markup;
}

}  // namespace

Range Chart::data_range(double Position::*coordinate, bool positive_only) const {
  std::optional<Range> range;
  for (const Series& one : series) {
    for (const Position& point : one.points) {
      const double value = point.*coordinate;
      if (!std::isfinite(value) || (positive_only && value <= 0)) continue;
      range = range ? Range{std::min(range->low, value), std::max(range->high, value)} : Range{value, value};
    }
  }
  return range.value_or(Range{1, 1});
}

std::string Chart::to_svg() const {
  Scale across(x.range.value_or(data_range(&Position::x, x.logarithmic)), x.logarithmic, plot_x, x.range ? 0 : 0.05);
  Scale up(y.range.value_or(data_range(&Position::y, y.logarithmic)), y.logarithmic, plot_y, 0.04);
  if (equal_scales) {
    const double common = std::max(across.units_per_pixel(), up.units_per_pixel());
    across.zoom_out_to(common);
    up.zoom_out_to(common);
  }
  // A nested <svg> clips without an id, which would clash between the figures of one page.
  std::string body = axes_of(*this, across, up) + markers_of(markers, across);
  body += fmt::format(R"(<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">)", plot_x.low,
                      plot_y.high, plot_x.high - plot_x.low, plot_y.low - plot_y.high);
  for (const Series& one : series) {
    Points on_page;
    for (const Position& point : one.points)
      on_page.push_back(
          {std::round(10 * across(point.x)) / 10, std::isnan(point.y) ? point.y : std::round(10 * up(point.y)) / 10});
    body += drawn(one, on_page);
  }
  double bottom = plot_y.low + 48;
  body += "</svg>\n" + legend_of(series, bottom);
  return svg::document(chart_width, bottom + 2, title, body);
}

}  // namespace lento
