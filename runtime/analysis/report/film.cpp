#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/report/film.hpp"
#include "runtime/analysis/report/scale.hpp"
#include "runtime/network/nearby.hpp"

namespace lento {
namespace {

constexpr double film_width = 720;
constexpr Range film_x{52, 706};
constexpr double film_top = 34;

/// Draws on whole half pixels, which keeps the many numbers short.
class Stage {
 public:
  Stage(const std::vector<Film::Shot>& shots, double radius) {
    Chart all{.series = {{}}};
    for (const Film::Shot& shot : shots) {
      for (const Points* points : {&shot.places, &shot.inputs})
        all.series[0].points.insert(all.series[0].points.end(), points->begin(), points->end());
    }
    const auto widened = [&](Range range) { return Range{range.low - radius, range.high + radius}; };
    const Range up = widened(all.data_range(&Position::y, false));
    x_ = Scale(widened(all.data_range(&Position::x, false)), false, film_x, 0.04);
    bottom = film_top + std::round(std::clamp(1.1 * (up.high - up.low) / x_.units_per_pixel(), 200.0, 460.0));
    y_ = Scale(up, false, {bottom, film_top}, 0.04);
    const double common = std::max(x_.units_per_pixel(), y_.units_per_pixel());
    x_.zoom_out_to(common);
    y_.zoom_out_to(common);
  }

  [[nodiscard]] std::string at(const Position& place) const {
    return fmt::format("{:.0f} {:.0f}", 2 * x_(place.x), 2 * y_(place.y));
  }
  [[nodiscard]] double half_pixels(double length) const { return 2 * length / x_.units_per_pixel(); }

  [[nodiscard]] std::string grid() const {
    std::string lines;
    std::string labels;
    for (const Tick& tick : x_.round_ticks()) {
      lines += fmt::format("M{:.1f} {}V{}", x_(tick.value), film_top, bottom);
      labels += svg::text({x_(tick.value), bottom + 16}, tick.label, R"(text-anchor="middle")");
    }
    for (const Tick& tick : y_.round_ticks()) {
      lines += fmt::format("M{} {:.1f}H{}", film_x.low, y_(tick.value), film_x.high);
      labels += svg::text({film_x.low - 6, y_(tick.value) + 4.5}, tick.label, R"(text-anchor="end")");
    }
    return fmt::format(R"(<path d="{}" stroke="#E8E8E8"/>{})", lines, labels);
  }

  double bottom = 0;

 private:
  Scale x_{{}, false, film_x, 0};
  Scale y_ = x_;
};

/// One path whose outline changes from shot to shot.
struct Layer {
  const char* name;
  const char* color;
  double width;  ///< In half pixels.
  std::vector<std::string> outlines{};

  [[nodiscard]] std::string markup(double seconds) const {
    const auto is_blank = [](const std::string& outline) { return outline == outlines_start; };
    if (std::all_of(outlines.begin(), outlines.end(), is_blank)) return "";
    return fmt::format(
        R"(<path class="{}" stroke="{}" stroke-width="{:.1f}" d="{}"><animate attributeName="d" calcMode="discrete" dur="{:.2f}s" repeatCount="indefinite" values="{}"/></path>)"
        "\n",
        name, color, width, outlines.back(), seconds, fmt::join(outlines, ";"));
  }

  static constexpr const char* outlines_start = "M0 0";  ///< It draws nothing, but an empty value is not allowed.
};

/// A line of no length with round ends is a disc.
std::vector<Layer> layers_of(const std::vector<Film::Shot>& shots, const Stage& stage, double diameter) {
  constexpr std::size_t trail_shots = 12;
  constexpr std::size_t trail_stride = 3;
  Layer trails{"trail", svg::mint, 4};
  Layer links{"link", svg::sky, 2};
  Layer followers{"follower", svg::blue, diameter};
  Layer leaders{"leader", svg::orange, diameter};
  Layer down{"down", svg::vermilion, diameter};
  Layer inputs{"input", svg::ink, 3};
  for (std::size_t index = 0; index < shots.size(); ++index) {
    const Film::Shot& shot = shots[index];
    for (Layer* layer : {&trails, &links, &followers, &leaders, &down, &inputs})
      layer->outlines.emplace_back(Layer::outlines_start);
    for (std::size_t agent = 0; agent < shot.places.size(); ++agent) {
      const std::string place = stage.at(shot.places[agent]);
      Layer& look = shot.looks[agent] == AgentLook::down     ? down
                    : shot.looks[agent] == AgentLook::leader ? leaders
                                                             : followers;
      look.outlines.back() += 'M' + place + "h0";
      std::string trail;
      for (std::size_t back = trail_stride; back <= trail_shots; back += trail_stride) {
        if (const std::string earlier = stage.at(shots[index - std::min(back, index)].places[agent]); earlier != place)
          trail += ' ' + earlier;
      }
      if (!trail.empty()) trails.outlines.back().append("M").append(place).append(trail);
    }
    for (const Link& link : shot.links)
      links.outlines.back() += 'M' + stage.at(shot.places[link.source]) + ' ' + stage.at(shot.places[link.target]);
    for (const Position& input : shot.inputs)
      inputs.outlines.back() += 'M' + stage.at(input) + "m-9-9 18 18m0-18-18 18";
  }
  return {trails, links, followers, leaders, down, inputs};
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
  return R"(<g font-weight="bold" font-size="14">)" + markup + "</g>\n";
}

std::string film_legend(const std::vector<Layer>& layers, double y) {
  std::string markup;
  double x = film_x.low;
  for (const Layer& layer : layers) {
    if (layer.markup(0).empty()) continue;
    const std::string_view name = layer.name;
    const bool is_line = name == "trail" || name == "link";
    const char* shape = name == "input" ? "m6-4 8 8m0-8-8 8" : is_line ? "h18" : "m10 0h0";
    markup += fmt::format(R"(<path d="M{} {}{}" stroke="{}" stroke-width="{}" stroke-linecap="round"/>)", x, y, shape,
                          layer.color, is_line || name == "input" ? 2 : 12);
    markup += svg::text({x + 24, y + 4.5}, name == "link" ? "kept link" : name);
    x += 100;
  }
  return markup;
}

}  // namespace

Film::Film(const RunFolder& run) : run_(&run), agents_(run.plan.graph().agents()) {
  constexpr std::size_t most_agents = 500;
  constexpr double most_marks = 15'000;  // Agents times shots, for a figure of about 2 MB at most.
  const AgentId leader = run.plan.phases[0].leaders[0].agent;
  std::iota(agents_.begin(), agents_.end(), 0);
  std::stable_sort(agents_.begin(), agents_.end(), [&](AgentId one, AgentId other) {
    return distance_between(run.plan.initial, leader, one) < distance_between(run.plan.initial, leader, other);
  });
  agents_.resize(std::min(agents_.size(), most_agents));
  std::sort(agents_.begin(), agents_.end());
  interval_ = run.end_time / std::clamp(most_marks / static_cast<double>(agents_.size()), 30.0, 150.0);
}

void Film::add(double time, const Eigen::MatrixXd& states, const Replay& replay) {
  constexpr std::size_t most_links = 2000;
  const Plan& plan = run_->plan;
  const Condition& now = replay.condition();
  const PlannedPhase& phase = replay.phase();
  next_time_ = (std::floor(time / interval_ + 1e-6) + 1 - 1e-6) * interval_;
  Shot shot{moment_text(plan, time), {}};
  for (const AgentId agent : agents_) {
    const PlannedLeader* leader = phase.find(agent);
    shot.looks.push_back(!now.running[agent] ? AgentLook::down
                         : leader != nullptr ? AgentLook::leader
                                             : AgentLook::follower);
    if (leader != nullptr) {
      const Vector input = phase.input_of(*leader, static_cast<double>(plan.step_of(time) - phase.at));
      shot.inputs.push_back({input[0], input[1]});
    }
    for (const Link& link : plan.graph().links_into(agent)) {
      const LinkId id = plan.graph().id_of(link);
      const auto source = std::lower_bound(agents_.begin(), agents_.end(), link.source);
      const bool works = now.kept[id] && now.intact[id] && now.running[agent] && now.running[link.source];
      if (works && source != agents_.end() && *source == link.source && shot.links.size() < most_links)
        shot.links.push_back(
            {static_cast<AgentId>(source - agents_.begin()), static_cast<AgentId>(shot.places.size())});
    }
    shot.places.push_back({states(0, agent), states(1, agent)});
  }
  shots_.push_back(std::move(shot));
}

std::vector<std::string> Film::captions() const {
  std::vector<std::string> all(shots_.size());
  std::transform(shots_.begin(), shots_.end(), all.begin(), [](const Shot& shot) { return shot.caption; });
  return all;
}

std::string Film::to_svg() const {
  const std::optional<double>& spacing = run_->plan.scenario.spacing;
  const Stage stage(shots_, spacing.value_or(0) / 2);
  const double diameter = spacing ? std::max(stage.half_pixels(*spacing), 5.0) : agents_.size() > 100 ? 10 : 20;
  const double seconds = seconds_per_shot() * static_cast<double>(shots_.size());
  const std::vector<Layer> layers = layers_of(shots_, stage, diameter);
  std::string body =
      stage.grid() + R"svg(<g transform="scale(0.5)" fill="none" stroke-linecap="round" stroke-linejoin="round">)svg";
  for (const Layer& layer : layers) body += layer.markup(seconds);
  body += "</g>\n" + captions_markup(shots_, seconds) + film_legend(layers, stage.bottom + 36);
  return svg::document(film_width, stage.bottom + 50,
                       "The agents at their places, with their kept links, trails and input", body);
}

}  // namespace lento
