#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/analysis/infer/recording.hpp"
#include "scenarios/terminal/terminal.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/actors/worker.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

/// The subcommands, with their arguments as typed.
namespace lento {

struct NetworkArguments {
  std::string format;
  std::string rows;
  ReadOptions options;  ///< But for the two above.

  [[nodiscard]] ReadOptions read_options() const;
  /// The same as settings of a scenario.
  [[nodiscard]] std::vector<Assignment> assignments() const;
};

/// A scenario file, or a network file with leaders.
struct ScenarioArguments {
  std::string file;
  std::vector<std::string> leaders;
  std::vector<std::string> settings;
  NetworkArguments network;

  [[nodiscard]] Scenario load(const std::vector<Assignment>& more = {}, bool runs_here = true) const;
};

struct RunArguments {
  ScenarioArguments scenario;
  RunOptions options;
  bool no_report = false;
};

struct InspectArguments {
  std::string file;
  NetworkArguments network;
  bool json = false;
  std::optional<std::int64_t> suggest_leaders;
};

struct WorkerArguments {
  WorkerOptions options;
  unsigned wait_seconds = 600;
  bool local = false;
};

struct ReportArguments {
  std::vector<std::filesystem::path> folders;
  std::filesystem::path out;
};

struct ExportArguments {
  std::filesystem::path folder;
  std::string to;
  std::optional<double> at;
  std::filesystem::path out;
  bool force = false;
};

struct SweepArguments {
  ScenarioArguments scenario;
  std::string seeds;
  std::vector<std::string> varied;
  std::filesystem::path out;
  unsigned jobs = 0;
  bool force = false;
};

struct InferArguments {
  std::string network_file;
  std::string trajectories;
  NetworkArguments network;
  std::vector<std::string> leaders;
  std::string dynamics;
  double gain = 1;
  RecordingOptions recording;
  std::filesystem::path out;
  bool force = false;
};

struct CalibrateArguments {
  std::filesystem::path file;
  std::string command_topic;
  std::string pose_topic;
  bool json = false;
};

[[nodiscard]] ExitCode run_command(RunArguments arguments);
[[nodiscard]] ExitCode inspect_command(const InspectArguments& arguments);
[[nodiscard]] ExitCode worker_command(WorkerArguments arguments);
[[nodiscard]] ExitCode report_command(const ReportArguments& arguments);
[[nodiscard]] ExitCode export_command(const ExportArguments& arguments);
[[nodiscard]] ExitCode sweep_command(const SweepArguments& arguments);
[[nodiscard]] ExitCode infer_command(const InferArguments& arguments);
[[nodiscard]] ExitCode calibrate_command(const CalibrateArguments& arguments);

}  // namespace lento
