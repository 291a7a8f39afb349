#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

/// What Lento's programs share: signals, exit codes and the progress bar. The library does none of this.
namespace lento {

enum class ExitCode : int { done = 0, failed = 1, bad_input = 2, interrupted = 130 };

/// Runs a program's body, and turns what it throws into a message on stderr and an exit code.
[[nodiscard]] int guarded_main(const std::function<ExitCode()>& body);

/// From now on the first Ctrl-C or SIGTERM only sets `interrupted()`. Before, and the second time, it exits with 130.
/// One that comes within `echo` of the first is the same again, as `timeout` and some shells deliver it.
void defer_interrupts(std::chrono::milliseconds echo = std::chrono::milliseconds(500));
void stop_deferring_interrupts();
[[nodiscard]] bool interrupted();
[[nodiscard]] inline ExitCode done_or_interrupted() { return interrupted() ? ExitCode::interrupted : ExitCode::done; }

/// For what would take long to take down. The program then exits without running its static destructors.
void leave_to_the_exit(std::shared_ptr<const void> thing);

/// From now on Ctrl-Z only sets `suspension_is_due()`, and the program calls `suspend` when it is ready.
void defer_suspension();
[[nodiscard]] bool suspension_is_due();
void suspend();

void print_note(const std::string& text);

/// Drawn on stderr if that is a terminal, and erased at the end.
class ProgressBar {
 public:
  ProgressBar() = default;
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// A negative fraction leaves the bar out.
  void show(double fraction, const std::string& text);

 private:
  bool shown_ = false;
};

}  // namespace lento
