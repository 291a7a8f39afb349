#include "commands.hpp"
#include "scenarios/terminal/launch.hpp"
#include "scenarios/terminal/out_folder.hpp"

namespace lento {

ExitCode run_command(RunArguments arguments) {
  RunOptions& options = arguments.options;
  require_free_folder(options.out, options.force);  // Before a large network is read in vain.
  Scenario scenario = arguments.scenario.load({}, options.workers == 0);
  const OutFolder out(options.out, std::filesystem::path(arguments.scenario.file).stem().string());
  options.out = out.path();
  options.worker_program = std::filesystem::read_symlink("/proc/self/exe");
  // That local workers have joined is no news, unless one may be lost and the run go on.
  if (options.processes == 1 || scenario.timing == Timing::live) options.on_notice = print_note;
  launch(std::move(scenario), options, !arguments.no_report);
  return done_or_interrupted();
}

}  // namespace lento
