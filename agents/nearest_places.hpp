#pragma once

#include <functional>

#include <lento/agents/controller.hpp>

namespace lento {

/// As `nearest_places`. It tells `spend` how many operations each agent has taken, and ends if that throws.
[[nodiscard]] std::vector<std::size_t> deal_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places,
                                                   const std::function<void(double)>& spend);

}  // namespace lento
