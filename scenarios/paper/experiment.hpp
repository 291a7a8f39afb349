#pragma once

#include <functional>

#include "published.hpp"
#include <lento/runtime/actors/run.hpp>

namespace lento::paper {

/// What the paper's programs share: their options, their run folder, and printing beside the published figures.
class Experiment {
 public:
  Experiment(RunOptions options, bool with_report) : options_(std::move(options)), with_report_(with_report) {}

  /// Runs the scenario into the folder, and prints each phase's eigenvector and links beside its figure's.
  void run(const Scenario& scenario, const std::vector<Figure>& figures) const;

  /// Runs Algorithm 1 on the states into the subfolder `tempo`, and prints the tempos that `agent` stopped with
  /// beside the ratios of the figure's eigenvector.
  void measure_tempos(Scenario scenario, const std::string& agent, const Figure& figure) const;

  static void remark(const std::string& text);

 private:
  RunOptions options_;
  bool with_report_;
};

/// Parses --out, --force and --no-report, and calls `body`. Returns the exit code.
[[nodiscard]] int run_program(int count, char** words, const std::string& purpose,
                              const std::function<void(const Experiment&)>& body);

}  // namespace lento::paper
