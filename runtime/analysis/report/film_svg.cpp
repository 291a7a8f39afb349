#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/film.hpp"

namespace lento {
namespace {

enum class Symbol : std::uint8_t { line, disc, halo, cross };

/// One path whose outline changes from shot to shot.
struct Layer {
  const char* name;
  const char* color;
  const char* label;
  Symbol symbol;
  double width;  ///< In half pixels.
  std::vector<std::string> outlines{};

  [[nodiscard]] bool is_blank() const {
    return std::all_of(outlines.begin(), outlines.end(),
                       [](const std::string& outline) { return outline == outlines_start; });
  }

  /// A line of no length with round ends is a disc.
  void add_disc(const std::string& place) { outlines.back() += 'M' + place + "h0"; }

  [[nodiscard]] std::string markup(double seconds) const {
    if (is_blank()) return "";
    return fmt::format(
        R"(<path class="{}" stroke="{}" stroke-width="{:.1f}" d="{}"><animate attributeName="d" calcMode="discrete" dur="{:.2f}s" repeatCount="indefinite" values="{}"/></path>)"
        "\n",
        name, color, width, outlines.back(), seconds, fmt::join(outlines, ";"));
  }

  static constexpr const char* outlines_start = "M0 0";  ///< It draws nothing, but an empty value is not allowed.
};

std::string trail_of(const std::vector<Film::Shot>& shots, std::size_t index, std::size_t agent, const Stage& stage) {
  constexpr std::size_t trail_shots = 12;
  constexpr std::size_t trail_stride = 3;
  const std::string now = stage.at(shots[index].positions[agent]);
  std::string trail;
  for (std::size_t back = trail_stride; back <= trail_shots; back += trail_stride) {
    if (const std::string earlier = stage.at(shots[index - std::min(back, index)].positions[agent]); earlier != now)
      trail += ' ' + earlier;
  }
  return trail.empty() ? "" : 'M' + now + trail;
}

std::vector<Layer> layers_of(const std::vector<Film::Shot>& shots, const Stage& stage, double diameter) {
  const double halo = diameter + std::clamp(diameter / 2, 8.0, 14.0);
  Layer places{"place", "#DDDDDD", "place", Symbol::disc, diameter};
  Layer trails{"trail", svg::mint, "trail", Symbol::line, 4};
  Layer links{"link", svg::sky, "kept link", Symbol::line, 2};
  Layer cut_off{"cut-off", svg::purple, "cut off", Symbol::halo, halo};
  Layer jammed{"jammed", svg::vermilion, "jammed", Symbol::halo, halo};
  Layer blocked{"blocked", svg::ink, "blocked", Symbol::halo, halo};
  Layer followers{"follower", svg::blue, "follower", Symbol::disc, diameter};
  Layer leaders{"leader", svg::orange, "leader", Symbol::disc, diameter};
  Layer down{"down", svg::vermilion, "down", Symbol::disc, diameter};
  Layer inputs{"input", svg::ink, "input", Symbol::cross, 3};
  for (std::size_t index = 0; index < shots.size(); ++index) {
    const Film::Shot& shot = shots[index];
    for (Layer* layer : {&places, &trails, &links, &cut_off, &jammed, &blocked, &followers, &leaders, &down, &inputs})
      layer->outlines.emplace_back(Layer::outlines_start);
    for (std::size_t agent = 0; agent < shot.positions.size(); ++agent) {
      const std::string position = stage.at(shot.positions[agent]);
      const AgentLook look = shot.looks[agent];
      (look == AgentLook::down ? down : look == AgentLook::leader ? leaders : followers).add_disc(position);
      const Film::Troubles& troubles = shot.troubles[agent];
      if (troubles.is_cut_off || troubles.is_out_of_reach) cut_off.add_disc(position);
      if (troubles.is_jammed) jammed.add_disc(position);
      if (troubles.is_blocked) blocked.add_disc(position);
      trails.outlines.back() += trail_of(shots, index, agent, stage);
    }
    for (const Point& place : shot.places) places.add_disc(stage.at(place));
    for (const Link& link : shot.links)
      links.outlines.back() +=
          'M' + stage.at(shot.positions[link.source]) + ' ' + stage.at(shot.positions[link.target]);
    for (const Point& input : shot.inputs) inputs.outlines.back() += 'M' + stage.at(input) + "m-9-9 18 18m0-18-18 18";
  }
  return {places, trails, links, cut_off, jammed, blocked, followers, leaders, down, inputs};
}

std::string captions_markup(const std::vector<Film::Shot>& shots, double seconds) {
  std::string markup;
  const auto part = [&](std::size_t index) { return static_cast<double>(index) / static_cast<double>(shots.size()); };
  for (std::size_t index = 0; index < shots.size(); ++index) {
    markup += fmt::format(
        R"(<g visibility="{}"><animate attributeName="visibility" calcMode="discrete" dur="{:.2f}s" repeatCount="indefinite" values="hidden;visible;hidden" keyTimes="0;{:.5f};{:.5f}"/>{}</g>)",
        index + 1 == shots.size() ? "visible" : "hidden", seconds, part(index), part(index + 1),
        svg::text({film_x.low, 20}, shots[index].caption));
  }
  return R"(<g font-weight="bold" font-size="1.05em">)" + markup + "</g>\n";
}

/// Moves `y` on to its last row.
std::string film_legend(const std::vector<Layer>& layers, double& y) {
  constexpr double symbol_width = 24;
  std::string markup;
  double x = film_x.low;
  for (const Layer& layer : layers) {
    if (layer.is_blank()) continue;
    const double width = symbol_width + svg::film_text_growth * svg::text_width(layer.label);
    if (x + width > film_x.high) {
      x = film_x.low;
      y += 24;
    }
    const auto draw = [&](const char* shape, const char* color, int stroke) {
      markup += fmt::format(R"(<path d="M{:.0f} {}{}" stroke="{}" stroke-width="{}" stroke-linecap="round"/>)", x, y,
                            shape, color, stroke);
    };
    if (layer.symbol == Symbol::line) draw("h18", layer.color, 2);
    if (layer.symbol == Symbol::cross) draw("m6-4 8 8m0-8-8 8", layer.color, 2);
    if (layer.symbol == Symbol::disc) draw("m10 0h0", layer.color, 12);
    if (layer.symbol == Symbol::halo) draw("m10 0h0", layer.color, 16);
    if (layer.symbol == Symbol::halo) draw("m10 0h0", svg::blue, 9);
    markup += svg::text({x + symbol_width, y + 4.5}, layer.label);
    x += width + symbol_width / 2;
  }
  return markup;
}

}  // namespace

std::string Film::names_markup(const Stage& stage, double radius, double seconds) const {
  constexpr std::size_t most_on_a_phone = 9;
  constexpr double least_target = 6;  // Pixels from its middle within which an agent can be pointed at.
  const char* look = agents_.size() > most_on_a_phone ? R"(class="crowded")" : "";
  std::string markup = R"(<g font-size="0.92em" stroke="white" stroke-width="3" paint-order="stroke">)";
  for (std::size_t agent = 0; agent < agents_.size(); ++agent) {
    std::vector<std::string> positions;
    for (const Shot& shot : shots_) {
      const Position position = stage.on_page(shot.positions[agent]);
      positions.push_back(fmt::format("{:.0f} {:.0f}", position.x, position.y));
    }
    const std::string& name = run_->plan.network().names[agents_[agent]];
    markup += fmt::format(
        R"svg(<g class="name" transform="translate({})"><title>{}</title><animateTransform attributeName="transform" type="translate" calcMode="discrete" dur="{:.2f}s" repeatCount="indefinite" values="{}"/><circle r="{:.0f}" fill="none" stroke="none" pointer-events="all"/>{}</g>)svg",
        positions.back(), escaped(name), seconds, fmt::join(positions, ";"), std::max(radius, least_target),
        svg::text(
            {0, -radius - 3}, svg::shortened(name, 14),
            fmt::format(R"(text-anchor="middle" pointer-events="none" {})", is_crowd() ? R"(opacity="0")" : look)));
  }
  return markup + "</g>\n";
}

std::string Film::to_svg() const {
  constexpr double film_width = 720;
  constexpr double caption_height = 34;
  const Scenario& scenario = run_->plan.scenario;
  const double seconds = seconds_per_shot() * static_cast<double>(shots_.size());
  std::vector<Point> points;
  for (const Shot& shot : shots_) {
    for (const auto* some : {&shot.positions, &shot.places, &shot.inputs})
      points.insert(points.end(), some->begin(), some->end());
  }
  std::string body;
  std::vector<Layer> layers;
  double y = caption_height;
  for (const View view : {View::from_above, View::from_aside}) {
    if (view == View::from_aside && run_->plan.dimension == 2) break;
    const Stage stage(run_->plan, points, scenario.spacing.value_or(0) / 2, view, y);
    const double diameter = scenario.spacing       ? std::max(stage.half_pixels(*scenario.spacing), 5.0)
                            : agents_.size() > 100 ? 10
                                                   : 20;
    layers = layers_of(shots_, stage, diameter);
    std::string drawn;
    for (const Layer& layer : layers) drawn += layer.markup(seconds);
    body += stage.markup(drawn);
    if (view == View::from_above) body += names_markup(stage, diameter / 4, seconds);
    y = stage.bottom() + 42;
  }
  body += captions_markup(shots_, seconds) + film_legend(layers, y);
  return svg::document(film_width, y + 14, "The agents and their places, with their kept links, trails and input",
                       body);
}

}  // namespace lento
