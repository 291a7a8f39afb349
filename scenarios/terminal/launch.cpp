#include <iostream>

#include <fmt/format.h>

#include "last_resort.hpp"
#include "launch.hpp"
#include "runtime/base/folder_claim.hpp"
#include "runtime/base/hurry.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

Summary run_with_progress(Plan plan, const RunOptions& options) {
  const std::optional<double> duration = plan.scenario.until_settled ? std::nullopt : plan.scenario.duration;
  const Dynamics dynamics = plan.unit_of_time();
  defer_interrupts();
  const Hurry hurry(interrupted);
  auto run = std::make_unique<Run>(std::move(plan), options);
  const RunAtRisk at_risk(options.out, [&run = *run] { return run.time(); });
  ProgressBar bar;
  while (!run->wait_for(std::chrono::milliseconds(50)) && !interrupted()) {
    bar.show(duration ? run->time() / *duration : -1,
             time_text(run->time(), dynamics) + (duration ? "" : "; Ctrl-C ends it"));
  }
  Summary summary = run->stop(interrupted);
  if (interrupted()) leave_to_the_exit(std::move(run));
  return summary;
}

}  // namespace

Summary launch(Scenario scenario, const RunOptions& options, bool with_report) {
  Plan plan = make_plan(std::move(scenario));
  for (const std::string& note : plan.scenario.notes) print_note(note);
  const Dynamics dynamics = plan.unit_of_time();
  const std::string setup = setup_text(plan);
  Summary summary = run_with_progress(std::move(plan), options);
  stop_deferring_interrupts();
  std::cout << setup << "\n\n" << summary_text(summary, dynamics) << "\nlogs: " << options.out.string() << std::endl;
  if (summary.status == Status::failed) throw RunError(summary.failure);
  if (interrupted()) {
    print_note(fmt::format("interrupted after {}; lento report draws what was recorded",
                           time_text(summary.end_time, dynamics)));
  } else if (with_report) {
    const FolderClaim claim(options.out, true);
    const std::filesystem::path page = write_report(options.out);
    std::cout << "report: " << page.string() << '\n';
  }
  return summary;
}

}  // namespace lento
