#include <fmt/format.h>

#include "runtime/analysis/report/stage.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {

Stage::Stage(const Scenario& scenario, std::span<const Point> points, double radius, View view, double top)
    : view_(view), top_(top) {
  constexpr double most_zoom_out = 3;
  if (view == View::from_above) {
    walls_ = obstacles_of(scenario);
    for (const Obstacle& side : sides_of(scenario)) walls_.push_back(side);
  }
  Eigen::AlignedBox2d box;
  const auto add = [](Eigen::AlignedBox2d& to, const Flat& middle, double reach) {
    to.extend(Flat(middle.array() - reach)).extend(Flat(middle.array() + reach));
  };
  for (const Point& point : points) add(box, {seen(point).x, seen(point).y}, radius);
  Eigen::AlignedBox2d whole = box;
  for (const Obstacle& wall : walls_) {
    add(whole, wall.from, wall.radius);
    add(whole, wall.to, wall.radius);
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

std::string Stage::walls() const {
  constexpr double thinnest = 5;
  std::string markup;
  for (const Obstacle& wall : walls_) {
    markup += fmt::format(R"(<path class="obstacle" stroke="{}" stroke-width="{:.1f}" d="M{} {}"/>)", svg::gray,
                          std::max(half_pixels(2 * wall.radius), thinnest), at({wall.from.x(), wall.from.y(), 0}),
                          at({wall.to.x(), wall.to.y(), 0}));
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
