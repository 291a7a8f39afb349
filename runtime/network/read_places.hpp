#pragma once

#include <filesystem>

#include <Eigen/Core>

#include <lento/runtime/network/network.hpp>

namespace lento {

enum class PlacesFor : std::uint8_t {
  drawing,  ///< Two axes, which may be a longitude and a latitude.
  moving,   ///< x, y and perhaps z, in meters.
};

/// A table with a row for each agent, as one column each. Rows without names are in the order of the agents. A table
/// without a header needs `input_axes`, those of the leaders' input, to tell a name from an x. Throws InputError.
[[nodiscard]] Eigen::MatrixXd read_places(const std::filesystem::path& path, const Network& network, PlacesFor use,
                                          std::vector<std::string>& notes, std::size_t input_axes = 0);

}  // namespace lento
