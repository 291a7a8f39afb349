#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include <Eigen/Core>

#include <lento/runtime/actors/observer.hpp>
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/log/summary.hpp>
#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

struct Plan;

struct SimulationOptions {
  std::filesystem::path out{};  ///< The run folder, if any. No other run can have it until `finish`.
  bool force = false;           ///< Overwrite the files of an earlier run in `out`.
  Observer observer{};          ///< It hears of a step's states once the next begins, or at the end.
  bool is_scratch = false;      ///< `out` need not outlast a power cut, so the end does not wait for the disk.
};

/// A scenario in a plain loop on the caller's thread, with the same results as a Run. It never waits for a clock.
///
/// If a step fails, it completes the folder and throws RunError, with any exception of the caller's own code nested in
/// it.
class Simulation {
 public:
  /// The scenario needs no duration. Throws InputError before anything is written.
  explicit Simulation(Scenario scenario, const SimulationOptions& options = {});
  Simulation(Plan plan, const SimulationOptions& options);
  /// Completes the folder if `finish` has not.
  ~Simulation();
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;

  /// Takes that many steps, or as many as the duration leaves. Returns whether any are left.
  bool step(std::int64_t count = 1);
  /// Steps to the end, and finishes. Throws InputError if there is no duration.
  Summary run();
  /// Ends it here, completes the folder, and returns the summary. `hurry` is asked now and then whether to leave out
  /// figures that would take long.
  Summary finish(const std::function<bool()>& hurry = {});

  /// These take effect at the next step, and are otherwise as those of a Run. They throw InputError.
  void switch_leaders(const Phase& phase);
  void set_input(const Value& input);
  /// What the caller's own plant made of the last step. The agents, their messages and the log take them in place of
  /// the model's. Throws InputError unless they are finite, and shaped as `states()`.
  void set_states(const Eigen::Ref<const Eigen::MatrixXd>& states);

  /// The agents that run, by whose ids all else is ordered.
  [[nodiscard]] const Network& network() const;
  [[nodiscard]] double time() const;
  /// A column for each agent. The next step overwrites it.
  [[nodiscard]] const Eigen::MatrixXd& states() const;
  [[nodiscard]] std::vector<Link> kept_links() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace lento
