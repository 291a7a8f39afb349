#include <queue>

#include "agents/map/way_lengths.hpp"

namespace lento {
namespace {

/// The stops that a body can go straight to from a point.
std::vector<SquareId> stops_beside(const Map& map, const Flat& point) {
  std::vector<SquareId> stops;
  visit_stops(
      point, map.joining_reach(point), std::identity(), [&](SquareId id) -> const Square& { return map.squares()[id]; },
      [&](SquareId id) {
        if (FreeSpace{map}.is_open(point, map.squares()[id].stop)) stops.push_back(id);
      });
  return stops;
}

/// Dijkstra's search from one point, which goes only as far as it is asked.
class Flood {
 public:
  Flood(const Map& map, const Flat& from) : map_(map), lengths_(map.squares().size(), HUGE_VAL) {
    for (const SquareId id : stops_beside(map, from)) offer(id, (map.squares()[id].stop - from).norm());
  }

  /// `stops` are those beside the point.
  [[nodiscard]] double length_to(const Flat& point, std::span<const SquareId> stops) {
    double least = HUGE_VAL;
    for (const SquareId id : stops) {
      while (!waiting_.empty() && waiting_.top().length < std::min(lengths_[id], least)) pass_the_nearest();
      least = std::min(least, lengths_[id] + (map_.squares()[id].stop - point).norm());
    }
    return least;
  }

 private:
  struct Waiting {
    double length;
    SquareId id;

    bool operator<(const Waiting& other) const { return length > other.length; }
  };

  void offer(SquareId id, double length) {
    if (length >= lengths_[id]) return;
    lengths_[id] = length;
    waiting_.push({length, id});
  }

  void pass_the_nearest() {
    const auto [length, id] = waiting_.top();
    waiting_.pop();
    if (length > lengths_[id]) return;
    for (const SquareId next : map_.neighbors_of(id))
      offer(next, length + (map_.squares()[next].stop - map_.squares()[id].stop).norm());
  }

  const Map& map_;
  std::vector<double> lengths_;
  std::priority_queue<Waiting> waiting_;
};

}  // namespace

std::optional<Eigen::MatrixXf> way_lengths(const Map& map, const Eigen::MatrixXd& positions,
                                           const Eigen::MatrixXd& places, const Spend& spend) {
  constexpr double operations_for_a_look = 200;
  const FreeSpace space{map};
  std::vector<Flat> goals;
  std::vector<std::vector<SquareId>> stops;
  for (const auto& place : places.colwise()) {
    goals.push_back(space.freed(place.head<2>(), positions.col(0).head<2>()).value_or(place.head<2>()));
    stops.push_back(stops_beside(map, goals.back()));
  }
  Eigen::MatrixXf ways(places.cols(), positions.cols());
  bool are_straight = true;
  for (Eigen::Index agent = 0; agent < positions.cols(); ++agent) {
    const Flat from = positions.col(agent).head<2>();
    std::optional<Flood> flood;
    for (std::size_t index = 0; index < goals.size(); ++index) {
      const auto place = static_cast<Eigen::Index>(index);
      double way = (places.col(place) - positions.col(agent)).norm();
      if (!space.is_open(from, goals[index])) {
        if (!flood) flood.emplace(map, from);
        way += flood->length_to(goals[index], stops[index]) - (goals[index] - from).norm();
      }
      ways(place, agent) = static_cast<float>(way);
    }
    are_straight = are_straight && !flood;
    spend(operations_for_a_look * static_cast<double>(goals.size() + (flood ? map.squares().size() : 0)));
  }
  if (are_straight) return std::nullopt;
  // Among those that it cannot get to, a body still likes the nearest best.
  const float longest = ways.array().isFinite().select(ways, 0).maxCoeff();
  for (Eigen::Index agent = 0; agent < positions.cols(); ++agent) {
    const Eigen::VectorXf straight = (places.colwise() - positions.col(agent)).colwise().norm().cast<float>();
    ways.col(agent) = ways.col(agent).array().isFinite().select(ways.col(agent), straight.array() + 2 * longest);
  }
  return ways;
}

}  // namespace lento
