#pragma once

#include <Eigen/Core>

namespace lento {

inline constexpr int max_dimension = 8;
inline constexpr int max_position_axes = 3;

/// A state, input or offset. Its storage is inline, so that a step never allocates.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, max_dimension, 1>;

}  // namespace lento
