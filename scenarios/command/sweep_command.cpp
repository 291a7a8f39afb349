#include <algorithm>
#include <atomic>
#include <future>
#include <iostream>
#include <map>

#include <fmt/format.h>

#include "commands.hpp"
#include "runtime/base/folder_claim.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/base/text_file.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/ownership.hpp"
#include "runtime/measure/phase_review.hpp"
#include "runtime/network/write_network.hpp"
#include "runtime/scenario/memory.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include "sweep_grid.hpp"
#include <lento/runtime/engine/simulation.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento {
namespace {

/// Ends the whole sweep, so that the table of the earlier one stays as it is.
struct Conflict : InputError {
  using InputError::InputError;
};

/// A case that lacks figures for Ctrl-C is run again.
bool is_cut_short(const Summary& summary) {
  return summary.status == Status::interrupted ||
         (summary.status == Status::done && std::ranges::any_of(summary.phases, [](const PhaseSummary& phase) {
            return std::ranges::count(phase.notes, cut_short_note) > 0;
          }));
}

/// As many as are wanted, and as the limits on threads and memory allow.
unsigned jobs_for(unsigned wanted, const RunSize& size) {
  constexpr unsigned threads_per_job = 5;  // Its own, and those of a live run.
  const auto fitting = static_cast<unsigned>(std::clamp<double>(usable_bytes() / size.bytes(), 1, wanted));
  const unsigned jobs = startable_threads(threads_per_job, threads_per_job * fitting) / threads_per_job;
  if (jobs < wanted) print_note(fmt::format("the limits of this process allow only {} of {} jobs", jobs, wanted));
  return jobs;
}

Summary run_case(Plan plan, const std::filesystem::path& folder) {
  if (plan.scenario.timing == Timing::live) {  // Only actors keep to a clock.
    Run run(std::move(plan), {.out = folder, .force = true, .threads = 1});
    while (!run.wait_for(std::chrono::milliseconds(50)) && !interrupted()) {
    }
    return run.stop(interrupted);
  }
  Simulation simulation(std::move(plan), {.out = folder, .force = true});
  while (simulation.step() && !interrupted()) {
  }
  return simulation.finish(interrupted);
}

class Sweep {
 public:
  explicit Sweep(const SweepArguments& arguments) : arguments_(arguments), grid_(arguments.seeds, arguments.varied) {}

  /// A mistake that every case shares is bad input, rather than so many failed cases.
  [[nodiscard]] RunSize size_of_a_valid_case() const {
    std::exception_ptr first_error;
    for (const SweepCase& one : grid_.cases) {
      try {
        return size_of(plan_for(one, grid_.keys, grid_.sets_seeds));
      } catch (const InputError&) {
        if (!first_error) first_error = std::current_exception();
      }
    }
    std::rethrow_exception(first_error);
  }

  /// Takes over the rows of the folder's table. Those that this command does not ask for are not run again, but have
  /// to be of the same scenario, since a median mixes them with the new ones.
  void resume() {
    std::map<std::string, SweepCase*> asked;
    for (SweepCase& one : grid_.cases) asked[one.folder] = &one;
    earlier_ = read_sweep_table(arguments_.out);
    for (SweepCase& one : earlier_.cases) {
      const bool was_done = one.summary.status == Status::done;
      if (const auto again = asked.find(one.folder); again != asked.end()) {
        const bool is_reused = was_done && is_stored(*again->second, grid_.keys, grid_.sets_seeds);
        if (is_reused) ++reused_;
        if (!is_reused) one.summary = {};
      } else if (was_done ? !is_stored(one, earlier_.keys, true) : arguments_.force) {
        drop(one);
      }
    }
    const auto stays = [&](const SweepCase& one) {
      return one.summary.status != Status::running && !asked.contains(one.folder);
    };
    if (std::ranges::none_of(earlier_.cases, stays)) earlier_ = {};
  }

  void run_all(unsigned jobs) {
    std::vector<std::future<void>> running;
    for (unsigned job = 0; job < jobs; ++job) {
      running.push_back(std::async(std::launch::async, [this] {
        for (std::size_t index = 0; !interrupted() && (index = next_++) < grid_.cases.size(); ++finished_)
          try_case(grid_.cases[index]);
      }));
    }
    ProgressBar bar;
    for (std::future<void>& job : running) {
      while (job.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
        bar.show(static_cast<double>(finished_) / static_cast<double>(grid_.cases.size()),
                 fmt::format("{} of {} cases", finished_.load(), grid_.cases.size()));
      }
      job.get();
    }
  }

  [[nodiscard]] ExitCode conclude() const {
    const SweepTable all = merged(earlier_, grid_);
    write_whole_file(arguments_.out / files::sweep, sweep_csv(all.keys, all.cases));
    write_whole_file(arguments_.out / files::sweep_chart, sweep_chart(all.keys, all.cases).to_svg());
    std::ranges::for_each(sweep_notes(grid_.cases), print_note);
    constexpr std::size_t most_failures_shown = 10;
    std::size_t done = 0;
    std::size_t failed = 0;
    for (const SweepCase& one : grid_.cases) {
      done += one.summary.status == Status::done ? 1U : 0U;
      if (one.summary.status == Status::failed && ++failed <= most_failures_shown)
        print_note(fmt::format("{} failed: {}", one.folder, one.summary.failure));
    }
    constexpr std::size_t most_rows_shown = 60;
    const TextTable table = sweep_comparison(all.keys, all.cases);
    std::cout << (table.size() <= most_rows_shown ? "medians over the seeds:\n" + aligned(table)
                                                  : "lento report on the folder compares the cases\n")
              << '\n';
    std::cout << fmt::format("{} of {} cases done ({} from before), {} failed\ntable: {}\nplot: {}\n", done,
                             grid_.cases.size(), reused_.load(), failed, (arguments_.out / files::sweep).string(),
                             (arguments_.out / files::sweep_chart).string());
    for (const std::string& warning : sweep_warnings(all.cases)) std::cout << "warning: " << warning << '\n';
    if (!interrupted()) return failed > 0 ? ExitCode::failed : ExitCode::done;
    print_note("interrupted; the same command resumes");
    return ExitCode::interrupted;
  }

 private:
  [[nodiscard]] Plan plan_for(const SweepCase& one, std::span<const std::string> keys, bool sets_seed) const {
    std::vector<Assignment> assignments;
    for (std::size_t key = 0; key < keys.size(); ++key) {
      if (!one.values[key].empty()) assignments.push_back({keys[key] + '=' + one.values[key], "--vary"});
    }
    if (sets_seed) assignments.push_back({fmt::format("seed={}", one.seed), "--seeds"});
    Scenario scenario = arguments_.scenario.load(assignments);
    scenario.record.states = scenario.record.states.value_or(0);  // Hundreds of full logs would fill a disk.
    if (!scenario.duration && scenario.timing == Timing::live)
      throw InputError({arguments_.scenario.file}, "a live run without a duration never ends", "give it one");
    return make_plan(std::move(scenario));
  }

  void require_force_to_replace(const SweepCase& one, std::string_view problem) const {
    if (!arguments_.force)
      throw Conflict({(arguments_.out / one.folder).string()}, problem,
                     "choose another --out, or add --force to give that result up");
  }

  /// Gives the case the summary in its folder, if that holds a finished run of just this plan.
  [[nodiscard]] bool take_stored_result(SweepCase& one, const Plan& plan) const {
    one.seed = plan.scenario.seed;
    one.notes = plan.scenario.notes;
    const std::filesystem::path folder = arguments_.out / one.folder;
    if (!is_run_folder(folder)) return false;
    Summary summary = read_case_summary(folder);
    if (summary.status != Status::done || is_cut_short(summary)) return false;
    const auto content = [&](const char* name) { return read_bytes(folder / name, limits::network_file_bytes); };
    if (content(files::scenario) != scenario_yaml(plan.scenario, plan.scenario.leaders) ||
        content(files::network) != links_csv(plan.network())) {
      require_force_to_replace(one, "this holds the result of another scenario");
      return false;
    }
    one.summary = std::move(summary);
    return true;
  }

  /// The same for a case that the earlier table calls done.
  [[nodiscard]] bool is_stored(SweepCase& one, std::span<const std::string> keys, bool sets_seed) const {
    try {
      return take_stored_result(one, plan_for(one, keys, sets_seed));
    } catch (const Conflict&) {
      throw;
    } catch (const InputError& error) {
      require_force_to_replace(one,
                               fmt::format("this holds a result that does not fit the scenario ({})", error.what()));
      return false;
    }
  }

  void drop(SweepCase& one) const {
    require_force_to_replace(one, "the table has a row for this case, but its run is gone");
    one.summary = {};
    const std::filesystem::path folder = arguments_.out / one.folder;
    if (!is_run_folder(folder)) return;
    remove_run_files(folder);
    std::error_code holds_other_files;
    for (const std::filesystem::path& path : {folder / files::summary, folder})
      std::filesystem::remove(path, holds_other_files);
  }

  void try_case(SweepCase& one) {
    if (one.summary.status == Status::done) return;
    try {
      Plan plan = plan_for(one, grid_.keys, grid_.sets_seeds);
      if (take_stored_result(one, plan)) {
        ++reused_;
        return;
      }
      const Hurry hurry(interrupted);
      Summary summary = run_case(std::move(plan), arguments_.out / one.folder);
      if (!is_cut_short(summary)) one.summary = std::move(summary);
    } catch (const Hurry::CutShort&) {
      return;  // Before it began.
    } catch (const Conflict&) {
      next_ = grid_.cases.size();
      throw;
    } catch (const std::exception& error) {
      one.summary = {.status = Status::failed, .failure = error.what()};
    }
  }

  const SweepArguments& arguments_;
  SweepGrid grid_;
  SweepTable earlier_;  ///< A case that has lost its row counts as not tried.
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> finished_ = 0;
  std::atomic<std::size_t> reused_ = 0;
};

}  // namespace

ExitCode sweep_command(const SweepArguments& arguments) {
  Sweep sweep(arguments);
  const unsigned jobs = jobs_for(threads_or_default(arguments.jobs), sweep.size_of_a_valid_case());
  const std::filesystem::path& out = arguments.out;
  const FolderClaim claim(out, arguments.force || std::filesystem::is_directory(out / files::cases));
  require_room_for_sweep(out);
  create_folder(out / files::cases);
  if (holds_sweep(out)) sweep.resume();
  defer_interrupts();
  sweep.run_all(jobs);
  return sweep.conclude();
}

}  // namespace lento
