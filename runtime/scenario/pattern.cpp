#include <cmath>
#include <numbers>

#include "agents/motion/geometry.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/scenario/pattern.hpp"

namespace lento {
namespace {

/// The least whole number whose power is at least `count`.
AgentId side_for(AgentId count, int power) {
  auto side = static_cast<AgentId>(std::pow(count, 1.0 / power));
  while (std::pow(side, power) < count) ++side;
  return side;
}

/// With neighbors 1 apart.
Eigen::Vector3d unit_place(Arrangement shape, AgentId index, AgentId count) {
  if (shape == Arrangement::circle) {
    const double part = 2 * std::numbers::pi / count;
    return Eigen::Vector3d(std::cos(index * part), std::sin(index * part), 0) *
           (count > 1 ? 0.5 / std::sin(part / 2) : 0);
  }
  const AgentId side = shape == Arrangement::line ? count : side_for(count, shape == Arrangement::cube ? 3 : 2);
  return Eigen::Matrix<AgentId, 3, 1>(index % side, index / side % side, index / side / side).cast<double>();
}

}  // namespace

Eigen::MatrixXd places_of(const Pattern& pattern, int axes, AgentId agents, Random random) {
  const double angle = pattern.turn * std::numbers::pi / 180;
  const Eigen::Matrix3d turn{{std::cos(angle), -std::sin(angle), 0}, {std::sin(angle), std::cos(angle), 0}, {0, 0, 1}};
  const int drawn_axes = std::min(axes, max_position_axes);
  Eigen::MatrixXd places = Eigen::MatrixXd::Zero(axes, agents);
  for (AgentId agent = 0; agent < agents; ++agent)
    places.col(agent).head(drawn_axes) =
        (pattern.gap * turn * unit_place(pattern.shape, agent, agents)).head(drawn_axes);
  for (AgentId left = agents; pattern.shuffle && left > 1; --left)
    places.col(left - 1).swap(places.col(random.below(left)));
  for (double& axis : places.reshaped()) axis += pattern.jitter * (2 * random.uniform() - 1);
  if (!pattern.at.empty()) places.colwise() += to_vector(pattern.at);
  return places;
}

bool scatter(Eigen::MatrixXd& places, const Mask& fixed, double spacing, Random random, const Walls* walls,
             const Point& corner) {
  constexpr int most_rounds = 1000;
  constexpr double room_for_each = 8;  // In squares or cubes of the spacing. Most draws then find their place free.
  const double side = std::max(1.0, spacing * std::pow(room_for_each * static_cast<double>(fixed.size()),
                                                       1.0 / static_cast<double>(places.rows())));
  const Point size = Point::Constant(side);
  const Point low = walls != nullptr ? walls->inside(walls->inside(walls->inside(corner) + size) - size) : corner;
  const Point high = walls != nullptr ? walls->inside(low + size) : Point(low + size);
  Mask placed = fixed;
  std::vector<AgentId> left = ids_where(fixed, false);
  for (int round = 0; !left.empty() && round < most_rounds; ++round) {
    for (const AgentId agent : left) {
      for (Eigen::Index axis = 0; axis < places.rows(); ++axis)
        places(axis, agent) = low[axis] + (high[axis] - low[axis]) * random.uniform();
    }
    const Nearby nearby(places, spacing);
    std::erase_if(left, [&](AgentId agent) {
      const auto is_placed = [&](AgentId other) -> bool { return placed[other]; };
      placed[agent] = std::none_of(nearby.of(agent).begin(), nearby.of(agent).end(), is_placed) &&
                      (walls == nullptr || walls->is_clear(point_of(places.col(agent)), walls->clearance()));
      return is_placed(agent);
    });
  }
  return left.empty();
}

}  // namespace lento
