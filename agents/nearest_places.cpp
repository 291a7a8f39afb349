// The Hungarian method, by shortest augmenting paths.
#include <stdexcept>

#include "agents/nearest_places.hpp"

namespace lento {
namespace {

using Points = Eigen::Matrix<double, max_position_axes, Eigen::Dynamic>;

/// Where every place is taken, moving or scaling the positions changes no choice, and like clouds match far sooner.
Points points_of(const Eigen::MatrixXd& columns, bool takes_every_place) {
  Points points = Points::Zero(max_position_axes, columns.cols());
  points.topRows(columns.rows()) = columns;
  if (!takes_every_place) return points;
  points.colwise() -= Point(points.rowwise().mean());
  return points.normalized();
}

/// `Cost` gives that of a place to an agent, by their indices.
template <class Cost>
class Matching {
 public:
  Matching(Eigen::Index agents, Eigen::Index places, Cost cost)
      : cost_(std::move(cost)), place_of_(static_cast<std::size_t>(agents), none) {
    for (Eigen::Index place = 0; place < places; ++place) places_.push_back({static_cast<std::size_t>(place)});
  }

  [[nodiscard]] std::vector<std::size_t> solve(const Spend& spend) {
    constexpr double operations_for_a_place = 8;
    for (std::size_t agent = 0; agent < place_of_.size(); ++agent)
      spend(operations_for_a_place * static_cast<double>(add(agent)));
    return place_of_;
  }

 private:
  /// Gives the agent a place, and moves others on along the cheapest chain that ends at a free one.
  /// Returns how many places it has looked at.
  std::size_t add(std::size_t newcomer) {
    for (Place& place : places_) place.chain_cost = HUGE_VAL;
    std::span<Place> open(places_);
    double reached_cost = 0;
    for (std::size_t agent = newcomer; agent != none; open = open.subspan(1)) {
      const double start = agent == newcomer ? 0 : reached_cost - cost_of(*(open.data() - 1), agent);
      std::swap(open.front(), cheapest_of(open, agent, start));
      reached_cost = open.front().chain_cost;
      agent = open.front().holder;
    }

    const std::span<Place> passed = std::span(places_).first(places_.size() - open.size());
    std::size_t wanted = passed.back().index;
    for (std::size_t left = passed.size(); left > 0; --left) {
      Place& place = passed[left - 1];
      place.price += reached_cost - place.chain_cost;
      if (place.index != wanted) continue;
      place.holder = place.bidder;
      wanted = place_of_[place.holder];
      place_of_[place.holder] = place.index;
    }
    return passed.size() * places_.size();
  }

  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  struct Place {
    std::size_t index;
    double price = 0;  ///< At these prices, every holder likes its place best.
    double chain_cost = 0;
    std::size_t holder = none;
    std::size_t bidder = none;  ///< Who would take it in the cheapest chain.
  };

  [[nodiscard]] double cost_of(const Place& place, std::size_t agent) const {
    return cost_(static_cast<Eigen::Index>(agent), static_cast<Eigen::Index>(place.index)) + place.price;
  }

  Place& cheapest_of(std::span<Place> open, std::size_t agent, double start) const {
    Place* cheapest = open.data();
    double least = HUGE_VAL;
    for (Place& place : open) {
      if (const double cost = start + cost_of(place, agent); cost < place.chain_cost) {
        place.chain_cost = cost;
        place.bidder = agent;
      }
      if (place.chain_cost > least || (place.chain_cost == least && place.holder != none)) continue;
      least = place.chain_cost;
      cheapest = &place;
    }
    return *cheapest;
  }

  Cost cost_;
  std::vector<Place> places_;
  std::vector<std::size_t> place_of_;
};

}  // namespace

std::vector<std::size_t> nearest_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places) {
  return deal_places(positions, places, [](double) {});
}

std::vector<std::size_t> deal_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places,
                                     const Spend& spend, const Map* map) {
  if (positions.rows() != places.rows() || places.rows() > max_position_axes || positions.cols() > places.cols() ||
      !positions.allFinite() || !places.allFinite())
    throw std::invalid_argument("lento::nearest_places: give finite columns of up to 3 axes, and a place for each");
  if (positions.cols() == 0) return {};
  if (const std::optional<Eigen::MatrixXf> ways =
          map != nullptr ? way_lengths(*map, positions, places, spend) : std::nullopt) {
    const auto squared_way = [&](Eigen::Index agent, Eigen::Index place) {
      const double way = (*ways)(place, agent);
      return way * way;
    };
    return Matching(positions.cols(), places.cols(), squared_way).solve(spend);
  }
  const bool takes_every_place = positions.cols() == places.cols();
  const Points from = points_of(positions, takes_every_place);
  const Points to = points_of(places, takes_every_place);
  const auto squared_distance = [&](Eigen::Index agent, Eigen::Index place) {
    return (to.col(place) - from.col(agent)).squaredNorm();
  };
  return Matching(positions.cols(), places.cols(), squared_distance).solve(spend);
}

}  // namespace lento
