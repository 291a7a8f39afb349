#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>

#include <lento/runtime/actors/cluster/credentials.hpp>
#include <lento/runtime/actors/observer.hpp>
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/log/summary.hpp>
#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

struct Plan;

struct RunOptions {
  std::filesystem::path out{};  ///< The run folder, if any. No other run can have it until `stop`.
  bool force = false;           ///< Overwrite the files of an earlier run in `out`.
  unsigned threads = 0;         ///< In each process; 0 shares the cores among them.
  Observer observer{};

  unsigned processes = 1;                          ///< This one and local workers that it starts.
  std::filesystem::path worker_program = "lento";  ///< What it starts them with.
  unsigned workers = 0;                            ///< Instead: wait for this many to join, and host no agents here.
  std::string listen{};  ///< HOST:PORT for them. Without `credentials`: loopback, and one user.
  Credentials credentials{};
  /// Workers coming and going. Called from any thread.
  std::function<void(const std::string&)> on_notice{};
  bool is_scratch = false;  ///< `out` need not outlast a power cut, so the end does not wait for the disk.
};

/// A scenario running on actors, in threads of its own.
///
/// It installs no signal handler, leaves spdlog's settings alone and never exits the process, and any number may
/// run at once. `switch_leaders`, `set_input` and `time` may be called from any thread and from a subscription.
class Run {
 public:
  /// Starts it. Throws InputError before anything runs or is written, and RunError if it cannot start.
  explicit Run(Scenario scenario, const RunOptions& options = {});
  Run(Plan plan, const RunOptions& options);
  /// Stops it if it is still running.
  ~Run();
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// The agents that run, whose ids the subscriptions use.
  [[nodiscard]] const Network& network() const;
  /// How far the log has come.
  [[nodiscard]] double time() const;

  /// Starts `phase` within a few steps, whatever its `at`. A path keeps its times after that `at`. Later phases
  /// of the scenario still come. Throws InputError.
  void switch_leaders(const Phase& phase);
  /// Gives the current leaders a new input and leaves the selection as it is. It ends any path, and calls in a row
  /// make one phase together, however many they are. Throws InputError.
  void set_input(const Value& input);

  /// Returns whether the run has ended.
  bool wait_for(std::chrono::milliseconds patience);

  /// Ends the run if it has not ended, completes the folder, and returns the summary, whose status says how it went.
  /// `hurry` is asked now and then, on this thread, whether to leave out figures that would take long.
  Summary stop(const std::function<bool()>& hurry = {});

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// Runs a scenario to its end. Throws InputError, or RunError if it fails on the way.
Summary run(Scenario scenario, const RunOptions& options = {});

}  // namespace lento
