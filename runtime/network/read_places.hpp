#pragma once

#include <filesystem>

#include <Eigen/Core>

#include <lento/runtime/network/network.hpp>

namespace lento {

/// A table with a row for each agent, as one column each: x, y, and z if it has that and `most_axes` allows. Rows
/// without names are in the order of the agents. Throws InputError.
[[nodiscard]] Eigen::MatrixXd read_places(const std::filesystem::path& path, const Network& network, int most_axes);

}  // namespace lento
