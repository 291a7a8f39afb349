#include <csignal>
#include <sys/prctl.h>

#include "commands.hpp"
#include "runtime/base/resources.hpp"

namespace lento {

ExitCode worker_command(WorkerArguments arguments) {
  WorkerOptions& options = arguments.options;
  options.patience = std::chrono::seconds(arguments.local ? 0 : arguments.wait_seconds);
  options.interrupted = interrupted;
  defer_interrupts();
  if (!arguments.local) {
    options.on_notice = print_note;
    run_worker(options);
    return done_or_interrupted();
  }
  // It shares its terminal with the supervisor, which reports for it, and must not outlive it even while frozen.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  try {
    run_worker(options);
    return ExitCode::done;
  } catch (const NoThreads&) {
    throw;  // Before it could tell the supervisor.
  } catch (const RunError&) {
    return ExitCode::failed;
  }
}

}  // namespace lento
