#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/figures.hpp"
#include "runtime/analysis/report/network_figure.hpp"
#include "runtime/analysis/report/page.hpp"
#include "runtime/analysis/sweep_table.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/json_text.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento {
namespace {

std::string caveat_of(const RunFolder& run) {
  const std::string end = time_text(run.end_time, run.plan.unit_of_time());
  switch (run.summary.status) {
    case Status::running:
      return fmt::format(
          "The run was killed or is still going. Its logs reach {}, and these figures come from the recorded states "
          "alone.",
          end);
    case Status::interrupted:
      return fmt::format("The run was stopped after {}.", end);
    case Status::failed:
      return fmt::format("The run failed after {}: {}", end, run.summary.failure);
    default:
      return "";
  }
}

template <class Look>
std::string letters_of(const std::vector<Look>& looks) {
  std::string letters;
  for (const Look look : looks) letters += static_cast<char>(look);
  return letters;
}

/// The page's script gives the figure its life, from `data`.
std::string player_markup(std::string_view id, std::string_view data, std::string_view svg, std::size_t moments,
                          std::string_view caption) {
  return fmt::format(
      R"(<figure id="{0}" data-film="{1}">{2}<div class="controls"><button type="button">Play</button>)"
      R"(<input type="range" aria-label="Time" min="0" max="{3}" value="{3}"></div><figcaption>{4}</figcaption></figure>)",
      id, escaped(data), svg, moments - 1, caption);
}

bool has_trailing(const Digest& digest) {
  const auto is_known = [](const Position& point) { return !std::isnan(point.y); };
  return std::any_of(digest.recorded.trailing.begin(), digest.recorded.trailing.end(), is_known);
}

std::string film_text(const Plan& plan, const Film& film) {
  std::string text;
  if (film.agents() < plan.graph().agents())
    text = fmt::format("The {} agents that start nearest to the first leader. ", film.agents());
  if (plan.dimension > 2)
    text += "Seen from above, and below that from the side, with y going off to the upper right. ";
  text += plan.scenario.spacing ? "To scale: each disc is one spacing wide" : "To scale";
  if (plan.scenario.spacing)
    text += plan.dimension > 2 ? ", and hides those behind it" : ", so two may touch but not overlap";
  if (const std::optional<std::size_t> count = film.links_of_each())
    text += fmt::format(". Where the kept links are too many to draw, each agent shows its {} shortest", *count);
  return text + '.';
}

void add_film(Page& page, const Digest& digest) {
  const Film& film = *digest.film;
  const Plan& plan = digest.run.plan;
  page.heading("The agents in motion");
  page.paragraph(film_text(plan, film));
  std::vector<std::string> captions = film.captions();
  for (std::string& caption : captions) caption = json_text(caption);
  const std::string svg = film.to_svg();
  page.markup(player_markup(
      "swarm", fmt::format(R"({{"seconds":{},"captions":[{}]}})", Film::seconds_per_shot(), fmt::join(captions, ",")),
      svg, captions.size(), page.save_figure("swarm", svg, "swarm.svg")));
  if (has_trailing(digest)) page.figure("trailing", trailing_chart(digest));
  if (!digest.closest.empty()) page.figure("closest", closest_chart(digest));
}

void add_network(Page& page, const Digest& digest) {
  const History& history = digest.history;
  const NetworkFigure figure(digest.run.plan, digest.excerpt);
  page.heading("Network");
  const bool is_part = digest.excerpt.agents.size() < digest.run.summary.agents;
  page.paragraph((is_part ? fmt::format("The {} agents nearest to the first leaders, of {}. ",
                                        digest.excerpt.agents.size(), grouped(digest.run.summary.agents))
                          : "") +
                 "The slider steps through the times at which something changed.");
  std::vector<std::string> snapshots;
  for (const Snapshot& snapshot : history.snapshots) {
    snapshots.push_back(fmt::format(R"({{"caption":{},"links":"{}","agents":"{}"}})", json_text(snapshot.caption),
                                    letters_of(snapshot.links), letters_of(snapshot.agents)));
  }
  std::string saved = page.save_figure("network-start", figure.to_svg(history.snapshots.front()), "network-start.svg");
  for (std::size_t phase = 0; phase < history.phase_ends.size(); ++phase) {
    const std::string name = fmt::format("network-phase-{}", phase + 1);
    saved += " · " + page.save_figure(name, figure.to_svg(history.phase_ends[phase]), name + ".svg");
  }
  const std::string film =
      fmt::format(R"({{"looks":{},"snapshots":[{}]}})", NetworkFigure::looks_json(), fmt::join(snapshots, ","));
  page.markup(player_markup("network", film, figure.to_svg(history.snapshots.back()), snapshots.size(), saved));
}

void add_pair(Page& page, const std::string& name, const ChartPair& charts) {
  page.figure(name, charts.recorded);
  if (!charts.baseline.series.empty()) page.figure(name + "-no-selection", charts.baseline);
}

void add_trajectories(Page& page, const Digest& digest) {
  constexpr int most_axes = 3;
  const Plan& plan = digest.run.plan;
  if (plan.dimension >= 2) {
    page.heading("Paths in the plane");
    add_pair(page, "paths", path_charts(digest));
  }
  page.heading("Trajectories");
  page.paragraph(
      plan.is_linear()
          ? "Beside the run stands the same scenario over all links and without faults, computed as a sparse matrix "
            "model from the same start."
          : "No matrix follows a range or a speed limit, so there is no model of this run without selection. To "
            "compare, run it again with --set selection=none, and give both folders to lento report.");
  if (plan.scenario.record.states != 1) {
    const std::uint64_t interval = plan.scenario.record.states.value_or(0);
    page.paragraph(interval == 0 ? "Only the first and last states were recorded; straight lines join them."
                                 : fmt::format("States were recorded every {} steps.", interval));
  }
  if (!digest.baseline.times.empty() && digest.baseline.times.back() < digest.run.end_time) {
    page.paragraph(fmt::format("To keep the report quick, the model stops after {}.",
                               time_text(digest.baseline.times.back(), plan.unit_of_time())));
  }
  for (int axis = 0; axis < std::min(plan.dimension, most_axes); ++axis) {
    add_pair(page, plan.dimension == 1 ? "trajectories" : fmt::format("trajectories-x{}", axis),
             trajectory_charts(digest, axis));
  }
}

void add_tempos(Page& page, const Digest& digest) {
  const std::vector<Chart> charts = tempo_charts(digest);
  page.heading("Tempo");
  page.paragraph(
      charts.empty()
          ? "No tempos were recorded. To see them, name some agents in the scenario, as in record: {tempo: [3]}."
          : "An agent keeps the sources that are slower than itself. Each ratio tends to that of the eigenvector's "
            "entries.");
  for (std::size_t index = 0; index < charts.size(); ++index)
    page.figure(fmt::format("tempo-{}", index + 1), charts[index]);
}

/// Where the model has been run, its time stands in place of the estimate, as on the first card.
TextTable phases_against_model(const Digest& digest) {
  TextTable table = phase_table(digest.run.summary, digest.run.plan.unit_of_time());
  if (digest.run.summary.has_range) return table;
  table[0].back() = "with no selection";
  for (std::size_t phase = 0; phase + 1 < table.size(); ++phase) {
    std::string& cell = table[phase + 1].back();
    const auto& modelled = digest.baseline_settling;
    if (cell != "-") cell.insert(0, "about ");
    if (phase < modelled.size() && modelled[phase]) cell = time_text(*modelled[phase], digest.run.plan.unit_of_time());
  }
  return table;
}

std::filesystem::path write_sweep_report(const std::filesystem::path& folder, std::filesystem::path page_path) {
  const StoredSweep sweep(folder);
  Page page(std::move(page_path), name_of_run(folder),
            "Medians over the seeds. The settling time is summed over the phases, and the rest is of the last.");
  page.table(sweep_comparison(sweep.keys, sweep.cases));
  page.figure("sweep", sweep_chart(sweep.keys, sweep.cases));
  return page.write();
}

}  // namespace

std::filesystem::path write_report(const std::filesystem::path& folder, std::filesystem::path page_path) {
  if (std::error_code error; std::filesystem::exists(folder / files::sweep, error))
    return write_sweep_report(folder, page_path.empty() ? folder / files::report : std::move(page_path));
  const Digest digest(folder);
  const RunFolder& run = digest.run;
  Page page(page_path.empty() ? folder / files::report : std::move(page_path), name_of_run(folder),
            setup_text(run.plan));
  for (const std::string& warning : run.summary.warnings) page.warning(warning);
  if (const std::string caveat = caveat_of(run); !caveat.empty()) page.paragraph(caveat);
  std::vector answers{settling_answer(digest), links_answer(digest), outage_answer(digest)};
  if (run.summary.closest_distance) answers.push_back(spacing_answer(digest));
  if (const std::optional<Answer> stuck = stuck_answer(digest)) answers.push_back(*stuck);
  page.answers(answers);
  page.table(phases_against_model(digest));
  for (const std::string& remark : remarks(run.summary)) page.paragraph("Note: " + remark + ".");
  if (digest.film) add_film(page, digest);
  if (!run.plan.scenario.range) add_network(page, digest);
  add_trajectories(page, digest);
  page.heading("Error and links");
  if (!digest.limit.empty()) {
    page.paragraph(
        "The limit is the best that any selection could do, even one that changes at every step, if every agent starts "
        "with the "
        "greatest error. A run whose agents start nearer may stay below it.");
  }
  page.figure("error", error_chart(digest));
  if (!digest.film && has_trailing(digest)) page.figure("trailing", trailing_chart(digest));
  page.figure("links", links_chart(digest));
  if (!run.plan.scenario.range) add_tempos(page, digest);
  return page.write();
}

}  // namespace lento
