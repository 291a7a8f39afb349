#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace lento {

/// For each run folder, its values of the scenario keys in which the runs differ, such as "faults.loss: 0.2".
[[nodiscard]] std::vector<std::vector<std::string>> differences_of(std::span<const std::filesystem::path> folders);

}  // namespace lento
