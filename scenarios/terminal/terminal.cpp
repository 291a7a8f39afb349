#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <unistd.h>
#include <vector>

#include <fmt/format.h>

#include "last_resort.hpp"
#include "runtime/base/descriptor.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/base/resources.hpp"
#include "terminal.hpp"
#include <lento/runtime/network/input_error.hpp>

namespace lento {
namespace {

struct Interrupts {
  std::atomic<bool> deferred = false;
  std::atomic<std::chrono::steady_clock::rep> first_at = 0;
  std::atomic<std::chrono::steady_clock::rep> echo = 0;
  std::atomic<bool> suspension_is_due = false;
};

Interrupts& interrupts() {
  static constinit Interrupts state;
  return state;
}

void on_interrupt(int /*signal*/) {
  const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
  std::chrono::steady_clock::rep first = 0;
  const bool is_first = interrupts().first_at.compare_exchange_strong(first, now);
  if (!interrupts().deferred || (!is_first && now - first > interrupts().echo))
    _exit(static_cast<int>(ExitCode::interrupted));
}

std::vector<std::shared_ptr<const void>>& left_to_the_exit() {
  static std::vector<std::shared_ptr<const void>> things;
  return things;
}

bool stderr_is_terminal() { return isatty(STDERR_FILENO) == 1; }

constexpr const char* erase_line = "\r\033[K";

/// Unlike fmt::print, it does not throw when stderr is full or closed.
void write_stderr(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

ExitCode complain(ExitCode code, std::string_view text) {
  static_cast<void>(std::fflush(stdout));
  write_stderr(fmt::format("error: {}\n", text));
  return code;
}

/// Stands behind std::cout, which does not keep the cause of a write that fails.
class WatchedOutput final : public std::streambuf {
 public:
  WatchedOutput() : original_(std::cout.rdbuf(this)) {}
  ~WatchedOutput() override { std::cout.rdbuf(original_); }
  WatchedOutput(const WatchedOutput&) = delete;
  WatchedOutput& operator=(const WatchedOutput&) = delete;

  /// A reader that has left, as `head` does, has had all that it wanted.
  void require_written() {
    sync();
    // NFS tells of a quota only when a descriptor is closed, and a copy will do for that.
    if (!Descriptor(dup(STDOUT_FILENO)).close()) watched(EOF);
    if (error_ != 0 && error_ != EPIPE)
      throw std::runtime_error(fmt::format("the standard output cannot be written: {}; send it elsewhere",
                                           std::generic_category().message(error_)));
  }

 private:
  int overflow(int character) override { return watched(std::fputc(character, stdout)); }
  int sync() override { return watched(std::fflush(stdout)); }

  int watched(int result) {
    if (result == EOF && error_ == 0) error_ = errno;
    return result;
  }

  std::streambuf* original_;
  int error_ = 0;
};

ExitCode run_guarded(const std::function<ExitCode()>& body) {
  try {
    WatchedOutput output;
    const ExitCode code = body();
    output.require_written();
    return code;
  } catch (const Hurry::CutShort&) {
    return ExitCode::interrupted;
  } catch (const InputError& error) {
    return complain(ExitCode::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return complain(ExitCode::failed, out_of_memory);
  } catch (const std::exception& error) {
    return complain(ExitCode::failed, error.what());
  }
}

}  // namespace

int guarded_main(const std::function<ExitCode()>& body) {
  for (const int signal : {SIGINT, SIGTERM}) static_cast<void>(std::signal(signal, on_interrupt));
  // A closed terminal must stop a robot too, unless it was started with nohup.
  for (const int signal : {SIGHUP, SIGQUIT}) {
    if (std::signal(signal, SIG_IGN) != SIG_IGN) static_cast<void>(std::signal(signal, on_interrupt));
  }
  // A file size limit or a closed pipe then fails the write, which is handled.
  for (const int signal : {SIGXFSZ, SIGPIPE}) static_cast<void>(std::signal(signal, SIG_IGN));
  prepare_last_resort();
  const auto code = static_cast<int>(run_guarded(body));
  if (!left_to_the_exit().empty()) _exit(code);
  return code;
}

void leave_to_the_exit(std::shared_ptr<const void> thing) { left_to_the_exit().push_back(std::move(thing)); }

void defer_interrupts(std::chrono::milliseconds echo) {
  interrupts().echo = std::chrono::steady_clock::duration(echo).count();
  interrupts().deferred = true;
}

void stop_deferring_interrupts() { interrupts().deferred = false; }

bool interrupted() { return interrupts().first_at != 0; }

void defer_suspension() {
  static_cast<void>(std::signal(SIGTSTP, [](int /*signal*/) { interrupts().suspension_is_due = true; }));
}

bool suspension_is_due() { return interrupts().suspension_is_due; }

void suspend() {
  interrupts().suspension_is_due = false;
  static_cast<void>(std::raise(SIGSTOP));
}

void print_note(const std::string& text) {
  write_stderr(fmt::format("{}note: {}\n", stderr_is_terminal() ? erase_line : "", text));
}

ProgressBar::~ProgressBar() {
  if (shown_) write_stderr(erase_line);
}

void ProgressBar::show(double fraction, const std::string& text) {
  constexpr std::size_t width = 30;
  if (!stderr_is_terminal()) return;
  shown_ = true;
  const auto filled = static_cast<std::size_t>(std::clamp(fraction, 0.0, 1.0) * width);
  const std::string bar =
      fraction < 0 ? "" : fmt::format("[{:<{}}] {:3.0f}%  ", std::string(filled, '#'), width, 100 * fraction);
  write_stderr(erase_line + bar + text);
}

}  // namespace lento
