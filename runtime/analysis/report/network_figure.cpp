#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/layout.hpp"
#include "runtime/analysis/report/network_figure.hpp"

namespace lento {
namespace {

constexpr Position figure_size{720, 500};
constexpr Position figure_margin{45, 73};

struct Paint {
  char letter;
  const char* meaning;
  const char* fill;
  const char* stroke;
  const char* dashes;
  const char* opacity;
};

// Dashes tell the looks apart without color too.
constexpr std::array link_paints{
    Paint{static_cast<char>(LinkLook::kept), "kept", svg::blue, svg::blue, "none", "0.85"},
    Paint{static_cast<char>(LinkLook::dropped), "dropped", svg::gray, svg::gray, "4 3", "0.35"},
    Paint{static_cast<char>(LinkLook::broken), "broken", svg::vermilion, svg::vermilion, "1 3", "0.7"}};
constexpr std::array agent_paints{
    Paint{static_cast<char>(AgentLook::leader), "leader", svg::orange, svg::ink, "none", "1"},
    Paint{static_cast<char>(AgentLook::follower), "follower", "white", svg::ink, "none", "1"},
    Paint{static_cast<char>(AgentLook::down), "down", "#DDDDDD", svg::vermilion, "2 2", "1"}};

std::string attributes_of(const Paint& paint) {
  return fmt::format(R"(fill="{}" stroke="{}" stroke-dasharray="{}" opacity="{}")", paint.fill, paint.stroke,
                     paint.dashes, paint.opacity);
}

template <class Look>
std::string painted(const std::array<Paint, 3>& paints, Look look) {
  return attributes_of(*std::find_if(paints.begin(), paints.end(),
                                     [&](const Paint& paint) { return paint.letter == static_cast<char>(look); }));
}

std::vector<Position> positions_of(const Network& network, const Excerpt& excerpt) {
  if (network.positions.empty()) return lay_out(excerpt.graph);
  std::vector<Position> positions;
  std::set<std::array<double, 2>> distinct;
  for (const AgentId agent : excerpt.agents) {
    positions.push_back(network.positions[agent]);
    distinct.insert({positions.back().x, positions.back().y});
  }
  // Some tools write the same position for every node.
  return distinct.size() == positions.size() ? positions : lay_out(excerpt.graph);
}

/// Scales both axes alike, and turns y upward.
std::vector<Position> fitted(std::vector<Position> positions) {
  const Chart extent{.series = {{positions}}};
  const Range across = extent.data_range(&Position::x, false);
  const Range up = extent.data_range(&Position::y, false);
  const double scale = std::min((figure_size.x - 2 * figure_margin.x) / std::max(across.high - across.low, 1e-100),
                                (figure_size.y - 2 * figure_margin.y) / std::max(up.high - up.low, 1e-100));
  for (Position& position : positions) {
    position = {figure_size.x / 2 + scale * (position.x - (across.low + across.high) / 2),
                figure_size.y / 2 - scale * (position.y - (up.low + up.high) / 2)};
  }
  return positions;
}

/// A line and its head, whose tip is at `to`.
std::string arrow(const Eigen::Vector2d& from, const Eigen::Vector2d& to, double head) {
  const Eigen::Vector2d along = (to - from).normalized();
  const Eigen::Vector2d base = to - head * along;
  const Eigen::Vector2d side = 0.32 * head * Eigen::Vector2d(-along.y(), along.x());
  const auto point = [](const Eigen::Vector2d& at) { return fmt::format("{:.1f},{:.1f}", at.x(), at.y()); };
  return fmt::format("M{} {}M{} {} {}Z", point(from), point(base), point(to), point(base + side), point(base - side));
}

}  // namespace

NetworkFigure::NetworkFigure(const Plan& plan, const Excerpt& excerpt)
    : plan_(&plan),
      excerpt_(&excerpt),
      places_(fitted(positions_of(plan.network(), excerpt))),
      radius_(std::clamp(68 / std::sqrt(static_cast<double>(excerpt.agents.size())), 4.0, 16.0)) {}

std::string NetworkFigure::link_shape(const Link& link) const {
  const Eigen::Vector2d from(places_[link.source].x, places_[link.source].y);
  const Eigen::Vector2d to(places_[link.target].x, places_[link.target].y);
  const Eigen::Vector2d along = (to - from).normalized();
  // The two directions of a two-way link run side by side.
  const double apart = excerpt_->graph.find(link.target, link.source) != nullptr ? radius_ / 4 : 0;
  const Eigen::Vector2d shift = apart * Eigen::Vector2d(-along.y(), along.x());
  return arrow(from + radius_ * along + shift, to - (radius_ + 1.5) * along + shift, 2.5 + radius_ / 2.2);
}

std::string NetworkFigure::legend() {
  std::string markup;
  constexpr double column_width = 150;
  double y = figure_size.y - 38;
  for (double x = 20; const Paint& paint : agent_paints) {
    markup += fmt::format(R"(<circle cx="{}" cy="{}" r="6" {}/>)", x + 15, y, attributes_of(paint)) +
              svg::text({x + 36, y + 4.5}, paint.meaning);
    x += column_width;
  }
  y += 25;
  for (double x = 20; const Paint& paint : link_paints) {
    markup +=
        fmt::format(R"(<path d="{}" stroke-width="1.5" {}/>)", arrow({x, y}, {x + 30, y}, 7), attributes_of(paint)) +
        svg::text({x + 36, y + 4.5}, paint.meaning);
    x += column_width;
  }
  return markup + svg::text({figure_size.x - 12, y + 4.5}, "source → listener", R"(text-anchor="end")");
}

std::string NetworkFigure::to_svg(const Snapshot& snapshot) const {
  std::string body = svg::text({14, 20}, snapshot.caption, R"(class="moment" font-weight="bold" font-size="1.05em")");
  body += fmt::format(R"(<g stroke-width="{:.2f}">)"
                      "\n",
                      0.4 + radius_ / 13);
  for (const Link& link : excerpt_->graph.links()) {
    body += fmt::format(R"(<path class="link" d="{}" {}/>)"
                        "\n",
                        link_shape(link), painted(link_paints, snapshot.links[excerpt_->graph.id_of(link)]));
  }
  for (std::size_t index = 0; index < places_.size(); ++index) {
    const std::string& name = plan_->network().names[excerpt_->agents[index]];
    const Position& place = places_[index];
    body += fmt::format(R"(<circle class="agent" cx="{:.1f}" cy="{:.1f}" r="{:.1f}" {}><title>{}</title></circle>)"
                        "\n",
                        place.x, place.y, radius_, painted(agent_paints, snapshot.agents[index]), escaped(name));
    if (radius_ < 8) continue;
    const bool fits_inside = count_letters(name) <= 2;
    const double size = fits_inside ? std::min(radius_ * 1.1, svg::font_size) : std::min(radius_, 12.0);
    body +=
        svg::text({place.x, place.y - (fits_inside ? 0 : radius_ + 3)}, svg::shortened(name, 14),
                  fmt::format(R"({}text-anchor="middle" dy="{}em" font-size="{:.2f}em" pointer-events="none")",
                              size < 12 ? R"(class="crowded" )" : "", fits_inside ? 0.36 : 0, size / svg::font_size));
  }
  return svg::document(figure_size.x, figure_size.y, "The network's leaders, and its kept and dropped links",
                       body + "</g>\n" + legend());
}

std::string NetworkFigure::looks_json() {
  std::vector<std::string> entries;
  for (const auto& paints : {link_paints, agent_paints}) {
    for (const Paint& paint : paints) {
      entries.push_back(fmt::format(R"("{}":{{"fill":"{}","stroke":"{}","stroke-dasharray":"{}","opacity":"{}"}})",
                                    paint.letter, paint.fill, paint.stroke, paint.dashes, paint.opacity));
    }
  }
  return fmt::format("{{{}}}", fmt::join(entries, ","));
}

}  // namespace lento
