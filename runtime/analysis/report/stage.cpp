#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agents/map/grid.hpp"
#include "runtime/analysis/report/stage.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {

Stage::Stage(const Plan& plan, std::span<const Point> points, double radius, View view, double top)
    : view_(view), top_(top) {
  constexpr double most_zoom_out = 3;
  if (view == View::from_above) {
    const Scenario& scenario = plan.scenario;
    walls_ = obstacles_of(scenario, Known::mapped);
    for (const Obstacle& side : sides_of(scenario)) walls_.push_back(side);
    unmapped_ = obstacles_of(scenario, Known::unmapped);
    grid_ = scenario.map;
    if (grid_) outline_ = outline_of(*grid_);
  }
  Eigen::AlignedBox2d box;
  const auto add = [](Eigen::AlignedBox2d& to, const Flat& middle, double reach) {
    to.extend(Flat(middle.array() - reach)).extend(Flat(middle.array() + reach));
  };
  for (const Point& point : points) add(box, {seen(point).x, seen(point).y}, radius);
  Eigen::AlignedBox2d whole = box;
  for (const auto* some : {&walls_, &unmapped_, &outline_}) {
    for (const Obstacle& wall : *some) {
      add(whole, wall.from, wall.radius);
      add(whole, wall.to, wall.radius);
    }
  }
  if (whole.diagonal().norm() <= most_zoom_out * box.diagonal().norm()) box = whole;

  x_ = Scale({box.min().x(), box.max().x()}, false, film_x, 0.04);
  bottom_ = top + std::round(std::clamp(1.1 * box.sizes().y() / x_.units_per_pixel(), 200.0, 460.0));
  y_ = Scale({box.min().y(), box.max().y()}, false, {bottom_, top}, 0.04);
  const double common = std::max(x_.units_per_pixel(), y_.units_per_pixel());
  x_.zoom_out_to(common);
  y_.zoom_out_to(common);
}

Position Stage::seen(const Point& point) const {
  constexpr Position slant{0.37, 0.29};  // No simple fractions, or the rows of a grid would line up.
  if (view_ == View::from_above) return {point.x(), point.y()};
  return {point.x() + slant.x * point.y(), point.z() + slant.y * point.y()};
}

std::string Stage::at(const Point& point) const {
  return fmt::format("{:.0f} {:.0f}", 2 * x_(seen(point).x), 2 * y_(seen(point).y));
}

std::string Stage::grid() const {
  std::string lines;
  std::string labels;
  for (const Tick& tick : x_.round_ticks()) {
    lines += fmt::format("M{:.1f} {}V{}", x_(tick.value), top_, bottom_);
    labels += svg::text({x_(tick.value), bottom_ + 19}, tick.label, R"(text-anchor="middle")");
  }
  for (const Tick& tick : y_.round_ticks()) {
    lines += fmt::format("M{} {:.1f}H{}", film_x.low, y_(tick.value), film_x.high);
    labels += svg::text({film_x.low - 6, y_(tick.value) + 4.5}, tick.label, R"(text-anchor="end")");
  }
  return fmt::format(R"(<path d="{}" stroke="#E8E8E8"/>{})", lines, labels);
}

// The cells that block are shaded at the film's own grain, and their outline keeps walls that are thinner than that.
std::string Stage::floor() const {
  if (!grid_) return "";
  const auto point_at = [&](int x, int y) { return Flat(x_.value_at(x), y_.value_at(y)); };
  std::string shade;
  for (auto y = static_cast<int>(top_); y <= bottom_; ++y) {
    for (int from = static_cast<int>(film_x.low), x = from; x <= film_x.high + 1; ++x) {
      if (x <= film_x.high && blocks(*grid_, point_at(x, y))) continue;
      if (x > from) shade += fmt::format("M{} {}h{}", 2 * from - 1, 2 * y, 2 * (x - from));
      from = x + 1;
    }
  }
  Eigen::AlignedBox2d shown;
  shown.extend(point_at(static_cast<int>(film_x.low), static_cast<int>(top_)))
      .extend(point_at(static_cast<int>(film_x.high), static_cast<int>(bottom_)));
  std::set<std::string> lines;
  for (const Obstacle& line : outline_) {
    if (!shown.intersects(Eigen::AlignedBox2d(line.from).extend(line.to))) continue;
    lines.insert(fmt::format("M{} {}", at({line.from.x(), line.from.y(), 0}), at({line.to.x(), line.to.y(), 0})));
  }
  return fmt::format(
      R"(<path stroke="#E0E0E0" stroke-width="2.6" stroke-linecap="butt" d="{}"/><path class="map" stroke="{}" stroke-width="1.6" d="{}"/>)",
      shade, svg::gray, fmt::join(lines, ""));
}

std::string Stage::walls() const {
  constexpr double thinnest = 5;
  std::string markup = floor();
  for (const auto* some : {&walls_, &unmapped_}) {
    for (const Obstacle& wall : *some) {
      markup += fmt::format(R"(<path class="obstacle" stroke="{}" stroke-width="{:.1f}" d="M{} {}"/>)",
                            some == &walls_ ? svg::gray : svg::green, std::max(half_pixels(2 * wall.radius), thinnest),
                            at({wall.from.x(), wall.from.y(), 0}), at({wall.to.x(), wall.to.y(), 0}));
    }
  }
  return markup;
}

std::string Stage::markup(std::string_view layers) const {
  return fmt::format(
      R"svg({0}<clipPath id="stage-{1}"><rect x="{2}" y="{1}" width="{3}" height="{4}"/></clipPath><g clip-path="url(#stage-{1})">)svg"
      R"svg(<g transform="scale(0.5)" fill="none" stroke-linecap="round" stroke-linejoin="round">{5}{6}</g></g>)svg"
      "\n",
      grid(), top_, film_x.low, film_x.high - film_x.low, bottom_ - top_, walls(), layers);
}

}  // namespace lento
