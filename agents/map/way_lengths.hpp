#pragma once

#include <functional>

#include "agents/map/map.hpp"

namespace lento {

/// Hears how many operations some work has taken, and may end it by throwing.
using Spend = std::function<void(double)>;

/// How far a body has to go to each of `places`, in a column for each of `positions`. A place that it cannot get to is
/// farther than any other. Nothing if all the ways are straight.
[[nodiscard]] std::optional<Eigen::MatrixXf> way_lengths(const Map& map, const Eigen::MatrixXd& positions,
                                                         const Eigen::MatrixXd& places, const Spend& spend);

}  // namespace lento
