#include "commands.hpp"
#include "scenarios/terminal/launch.hpp"

namespace lento {

ExitCode run_command(RunArguments arguments) {
  RunOptions& options = arguments.options;
  if (options.out.empty())
    options.out = fresh_run_folder(std::filesystem::path(arguments.scenario.file).stem().string());
  require_free_folder(options.out, options.force);
  Scenario scenario = arguments.scenario.load({}, options.workers == 0);
  options.worker_program = std::filesystem::read_symlink("/proc/self/exe");
  if (options.workers > 0 || (options.processes > 1 && scenario.timing == Timing::live)) options.on_notice = print_note;
  launch(std::move(scenario), options, !arguments.no_report);
  return done_or_interrupted();
}

}  // namespace lento
