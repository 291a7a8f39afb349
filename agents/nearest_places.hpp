#pragma once

#include "agents/map/way_lengths.hpp"
#include <lento/agents/controller.hpp>

namespace lento {

/// As `nearest_places`, but on a map by the lengths of the ways.
[[nodiscard]] std::vector<std::size_t> deal_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places,
                                                   const Spend& spend, const Map* map = nullptr);

}  // namespace lento
