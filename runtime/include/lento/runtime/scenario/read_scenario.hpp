#pragma once

#include <filesystem>

#include <lento/runtime/network/read_options.hpp>
#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

/// `KEY=VALUE`, to apply over what a file says.
struct Assignment {
  std::string text;
  std::string origin = "--set";  ///< What errors call it.
};

struct ScenarioOptions {
  std::vector<Assignment> assignments;
  /// Whether a generated network has to fit in this machine as actors, which is checked before making it.
  bool runs_here = true;
};

/// Reads a scenario file and the network that it names. Throws InputError; `make_plan` checks how the parts fit.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& path, const ScenarioOptions& options = {});

/// The same from memory. `path` stands for the file in errors, and relative paths start at its folder.
[[nodiscard]] Scenario parse_scenario(const std::filesystem::path& path, std::string bytes,
                                      const ScenarioOptions& options = {});

/// A scenario for a bare network file: `leaders` have input 1, for a duration that grows with the network's depth.
[[nodiscard]] Scenario scenario_for_network(const std::filesystem::path& path, const std::vector<std::string>& leaders,
                                            const ScenarioOptions& options = {});

/// A map as ROS's map_server saves it: a YAML file that names a PGM or PNG image. Cells that are not known to be free
/// block. Throws InputError.
[[nodiscard]] std::shared_ptr<const OccupancyGrid> read_map(const std::filesystem::path& path);

/// One phase, such as `{agents: [2], input: [1, 0]}`. What it leaves out stays as in `before`, but for `inputs`
/// and `path`.
[[nodiscard]] Phase parse_phase(const std::string& origin, std::string text, const Phase& before);

}  // namespace lento
