#include <iostream>
#include <map>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "experiment.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/reader.hpp"
#include "scenarios/terminal/launch.hpp"
#include "scenarios/terminal/out_folder.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento::paper {

void Experiment::run(const Scenario& scenario, const std::vector<Figure>& figures) const {
  const Summary summary = launch(scenario, options_, with_report_);
  if (interrupted()) return;
  const Plan plan = make_plan(scenario);
  const auto spaced = [](const auto& items) { return fmt::format("{}", fmt::join(items, " ")); };
  const auto four_places = [](const std::vector<double>& entries) {
    return fmt::format("{:.4f}", fmt::join(entries, " "));
  };
  for (std::size_t phase = 0; phase < figures.size(); ++phase) {
    const Figure& figure = figures[phase];
    TextTable rows;
    if (const auto mode = SlowestMode::find(plan.graph(), plan.plant_of(plan.phases[phase]));
        mode && !figure.eigenvector.empty()) {
      rows = {{"  eigenvector", "Lento", four_places(mode->eigenvector())},
              {"", "paper", four_places(figure.eigenvector)}};
    }
    rows.push_back({"  links kept", "Lento", spaced(link_names(plan.network(), summary.phases[phase].kept))});
    rows.push_back({"", "paper", spaced(figure.links)});
    std::cout << "\nleaders " << list_some(figure.leaders) << '\n' << aligned(rows);
  }
}

void Experiment::measure_tempos(Scenario scenario, const std::string& agent, const Figure& figure) const {
  if (interrupted()) return;
  scenario.selection = Selection::tempo;
  scenario.record.tempo = {agent};
  RunOptions options = options_;
  options.out /= "tempo";
  std::cout << '\n';
  launch(scenario, options, with_report_);
  std::map<LinkId, double> last;
  LinkRecordReader tempos(options.out / files::tempo, scenario.network);
  while (const std::optional<LinkRecord> row = tempos.next()) last[row->link] = row->value;
  TextTable rows{{"tempo of agent " + agent, "Lento", "paper's eigenvector"}};
  for (const auto& [id, tempo] : last) {
    const Link& link = scenario.network.graph.links()[id];
    rows.push_back({"  against " + scenario.network.names[link.source], fmt::format("{:.3f}", tempo),
                    fmt::format("{:.3f}", figure.eigenvector[link.target] / figure.eigenvector[link.source])});
  }
  std::cout << '\n' << aligned(rows);
}

void Experiment::remark(const std::string& text) {
  if (!interrupted()) std::cout << '\n' << text << '\n';
}

int run_program(int count, char** words, const std::string& purpose,
                const std::function<void(const Experiment&)>& body) {
  return guarded_main([&] {
    const std::string name = std::filesystem::path(words[0]).filename().string();
    CLI::App program(purpose, name);
    RunOptions options;
    bool no_report = false;
    program.set_version_flag("--version", name + " " LENTO_VERSION);
    program.add_option("--out", options.out, "The run folder; by default a new one under runs/");
    program.add_flag("--force", options.force, "Overwrite an earlier run in that folder");
    program.add_flag("--no-report", no_report, "Do not write report.html");
    try {
      program.parse(count, words);
    } catch (const CLI::ParseError& error) {
      return program.exit(error) == 0 ? ExitCode::done : ExitCode::bad_input;
    }
    const OutFolder out(options.out, name);
    options.out = out.path();
    body(Experiment(options, !no_report));
    return done_or_interrupted();
  });
}

}  // namespace lento::paper
