#pragma once

#include <filesystem>
#include <optional>

#include "runtime/scenario/yaml_value.hpp"
#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/scenario/scenario.hpp>

/// Scenarios from parts that a program holds, through the same keys and checks as a file.
namespace lento {

struct Setting {
  std::string path;  ///< Such as leaders.0.input.
  YamlValue value;
};

/// The settings go over the scenario `file`, if there is one. A `network` stands for the keys that would make one.
/// Leaders may be lacking, for a caller that wants only the network.
[[nodiscard]] Scenario assemble_scenario(const std::optional<std::filesystem::path>& file,
                                         std::vector<Setting> settings, const LoadedNetwork* network);

/// Whether the file is meant as a scenario rather than as a network.
[[nodiscard]] bool is_scenario_file(const std::filesystem::path& file);

}  // namespace lento
