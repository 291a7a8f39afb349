#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/figures.hpp"
#include "runtime/analysis/report/network_figure.hpp"
#include "runtime/analysis/report/page.hpp"
#include "runtime/analysis/report/verdict.hpp"
#include "runtime/analysis/sweep_table.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/log/ownership.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento {
namespace {

template <class Look>
std::string letters_of(const std::vector<Look>& looks) {
  std::string letters;
  for (const Look look : looks) letters += static_cast<char>(look);
  return letters;
}

/// A button under the slider for each phase, unless it would cover the one before. `times` are the slider's.
std::string phase_marks(const Plan& plan, std::span<const double> times) {
  constexpr double least_percent_apart = 9;
  if (plan.phases.size() == 1) return "";
  std::string markup;
  double free_from = 0;
  for (std::size_t phase = 0; phase < plan.phases.size(); ++phase) {
    const double start = plan.time_of(plan.phases[phase].at);
    const auto index = std::lower_bound(times.begin(), times.end() - 1, start) - times.begin();
    const double percent = 100 * static_cast<double>(index) / std::max(static_cast<double>(times.size()) - 1, 1.0);
    if (percent < free_from) continue;
    free_from = percent + least_percent_apart;
    markup += fmt::format(
        R"(<button type="button" value="{0}" style="left: {1:.1f}%" title="phase {2}, from {3}" aria-label="phase {2}">{2}</button>)",
        index, percent, phase + 1, moment_text(plan, start));
  }
  return R"(<div class="marks">)" + markup + "</div>";
}

/// The page's script gives the figure its life, from `data`.
std::string player_markup(const Plan& plan, std::string_view id, std::string_view data, std::string_view svg,
                          std::span<const double> times, std::string_view caption) {
  return fmt::format(
      R"(<figure id="{0}" data-film="{1}">{2}<div class="controls"><button type="button">Play</button><div class="track">)"
      R"(<input type="range" aria-label="Time" autocomplete="off" min="0" max="{3}" value="{3}">{4}</div></div>)"
      R"(<figcaption>{5}{6}</figcaption></figure>)",
      id, escaped(data), svg, times.size() - 1, phase_marks(plan, times),
      plan.phases.size() > 1 ? "The numbers under the slider are the phases. " : "", caption);
}

bool has_trailing(const Digest& digest) {
  const Plan& plan = digest.run.plan;
  const auto moves = [](const PlannedPhase& phase) { return !phase.path.empty(); };
  return (plan.has_positions() || std::ranges::any_of(plan.phases, moves)) &&
         std::ranges::count(digest.rests_at_input, true) > 0;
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
  if (!std::ranges::all_of(plan.scenario.obstacles, &Barrier::mapped)) text += ". Green obstacles are on no map";
  if (film.is_crowd()) text += ". Point at an agent for its name, or reach it with Tab and the arrow keys";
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
      plan, "swarm",
      fmt::format(R"({{"seconds":{},"captions":[{}]}})", Film::seconds_per_shot(), fmt::join(captions, ",")), svg,
      film.times(), page.save_figure("swarm", svg)));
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
  std::vector<double> times;
  for (const Snapshot& snapshot : history.snapshots) {
    times.push_back(snapshot.time);
    snapshots.push_back(fmt::format(R"({{"caption":{},"links":"{}","agents":"{}"}})", json_text(snapshot.caption),
                                    letters_of(snapshot.links), letters_of(snapshot.agents)));
  }
  std::string saved = page.save_figure("network-start", figure.to_svg(history.snapshots.front()));
  for (std::size_t phase = 0; phase < history.phase_ends.size(); ++phase) {
    const std::string name = fmt::format("network-phase-{}", phase + 1);
    saved += " · " + page.save_figure(name, figure.to_svg(history.phase_ends[phase]));
  }
  const std::string film =
      fmt::format(R"({{"looks":{},"snapshots":[{}]}})", NetworkFigure::looks_json(), fmt::join(snapshots, ","));
  page.markup(player_markup(digest.run.plan, "network", film, figure.to_svg(history.snapshots.back()), times, saved));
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
      digest.has_model()
          ? "Beside the run stands the same scenario over all links and without faults, computed as a sparse matrix "
            "model from the same start."
          : "No fixed matrix follows a range, a speed limit, a plant, a schedule or a law of one's own, so there is no "
            "model of "
            "this run without selection. To compare, run it again with --set selection=none, and give both folders to "
            "lento report.");
  if (plan.scenario.record.states.value_or(1) != 1) {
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

/// The model's time stands in place of the summary's estimate, as on the first card, and the gain beside it.
void add_phases(Page& page, const Digest& digest) {
  const Summary& summary = digest.run.summary;
  const Dynamics unit = digest.run.plan.unit_of_time();
  TextTable table = phase_table(summary, unit);
  bool has_two_figures = false;
  for (std::size_t row = 0; row < table.size() && !summary.has_range; ++row) {
    table[row].pop_back();
    if (!digest.has_model()) continue;
    if (row == 0) {
      table[0].insert(table[0].end(), {"with no selection", "gain"});
      continue;
    }
    const PhaseSummary& phase = summary.phases[row - 1];
    const std::optional<TimeOverAllLinks> full = time_over_all_links(digest, row - 1);
    const bool has_gain = full && full->time > 0 && phase.settling_time > 0;
    table[row].insert(table[row].end(),
                      {full ? full->text(unit) : "-", has_gain ? gain_text(*phase.settling_time, full->time) : "-"});
    has_two_figures = has_two_figures || (full && !full->is_estimate && phase.settling_estimate_full);
  }
  page.table(table);
  if (!has_two_figures) return;
  page.paragraph(
      "The time with no selection comes from stepping a model over all links. The console and summary.json estimate it "
      "from the slowest eigenvalue alone, so their figure differs a little.");
}

/// The verdict names a few of the last phase. Here are all the others.
void add_troubles(Page& page, const Digest& digest) {
  constexpr std::size_t named_in_verdict = 5;
  constexpr std::size_t most_phases = 40;
  const std::vector<PhaseSummary>& phases = digest.run.summary.phases;
  for (std::size_t index = phases.size() - std::min(phases.size(), most_phases); index < phases.size(); ++index) {
    const bool is_last = index + 1 == phases.size();
    const std::vector<Trouble> next = is_last ? std::vector<Trouble>() : troubles_of(phases[index + 1]);
    for (const Trouble& trouble : troubles_of(phases[index])) {
      if (std::ranges::count(next, trouble) > 0) continue;
      if (is_last && trouble.agents.size() <= named_in_verdict) continue;
      page.folded(
          fmt::format("Who was {} at the end{}", trouble.kind == Trouble::Kind::crashed ? "down" : trouble.state(),
                      is_last ? "" : fmt::format(" of phase {}", index + 1)),
          trouble.agents);
    }
  }
}

void add_notes(Page& page, const Digest& digest) {
  std::vector<std::string> notes = other_remarks(digest.run.summary);
  for (const std::string& logged : digest.history.notes) {
    if (std::ranges::none_of(notes, [&](const std::string& note) { return note.ends_with(logged); }))
      notes.push_back(logged);
  }
  if (digest.run.summary.status == Status::running)
    notes.emplace_back("these figures come from the recorded states alone");
  for (const std::string& note : notes) page.paragraph("Note: " + note + ".");
}

Answer sweep_verdict(std::span<const SweepCase> cases) {
  const auto is_failed = [](const SweepCase& one) { return one.summary.status == Status::failed; };
  const auto count_of = [&](const auto& holds) {
    return std::ranges::count_if(cases, [&](const SweepCase& one) { return holds(total_settling(one.summary)); });
  };
  const auto settled = count_of([](std::optional<double> time) { return time && *time < HUGE_VAL; });
  const auto slow = count_of([](std::optional<double> time) { return time == HUGE_VAL; });
  const std::string count = fmt::format("{} of {} cases settled", settled, cases.size());
  const auto first = std::ranges::find_if(cases, is_failed);
  if (first != cases.end()) {
    return {"Some cases failed",
            fmt::format("{}, and {} failed, first {} ({}).", count, std::ranges::count_if(cases, is_failed),
                        first->folder, first->summary.failure),
            true};
  }
  if (slow > 0) return {"Not all settled", count + '.', true};
  if (std::cmp_equal(settled, cases.size())) return {"It worked", count + '.'};
  return {"All cases ran", count + ", and the others have no settling time."};
}

std::filesystem::path write_sweep_report(const std::filesystem::path& folder, std::filesystem::path page_path) {
  SweepTable sweep = read_sweep_table(folder);
  for (SweepCase& one : sweep.cases) {
    if (one.summary.status == Status::done) one.summary = read_case_summary(folder / one.folder);
  }
  Page page(std::move(page_path), name_of_run(folder),
            "Medians over the seeds. The settling time is summed over the phases, and the rest is of the last.");
  page.verdict(sweep_verdict(sweep.cases));
  std::vector<std::string> failures;
  for (const SweepCase& one : sweep.cases) {
    if (one.summary.status == Status::failed)
      failures.push_back(fmt::format("{} ({})", one.folder, one.summary.failure));
  }
  for (const std::string& warning : sweep_warnings(sweep.cases)) page.warning(warning);
  if (failures.size() > 1) page.folded("All the cases that failed", failures);
  page.table(sweep_comparison(sweep.keys, sweep.cases));
  for (const std::string& note : sweep_notes(sweep.cases)) page.paragraph("Note: " + note + ".");
  page.figure("sweep", sweep_chart(sweep.keys, sweep.cases));
  return page.write();
}

}  // namespace

std::filesystem::path write_report(const std::filesystem::path& folder, std::filesystem::path page_path) {
  if (std::error_code error; std::filesystem::exists(folder / files::sweep, error) && !is_run_folder(folder))
    return write_sweep_report(folder, page_path.empty() ? folder / files::report : std::move(page_path));
  const Digest digest(folder);
  const RunFolder& run = digest.run;
  Page page(page_path.empty() ? folder / files::report : std::move(page_path), name_of_run(folder),
            setup_text(run.plan));
  page.verdict(verdict_of(digest));
  for (const std::string& warning : run.summary.warnings) page.warning(warning);
  add_troubles(page, digest);
  std::vector answers{settling_answer(digest), links_answer(digest), outage_answer(digest)};
  if (run.summary.closest_distance) answers.push_back(spacing_answer(digest));
  if (run.plan.scenario.send && run.summary.traffic && run.summary.traffic->messages_sent > 0)
    answers.push_back(traffic_answer(digest));
  page.answers(answers);
  add_phases(page, digest);
  add_notes(page, digest);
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
