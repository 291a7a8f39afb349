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

class Matching {
 public:
  Matching(Points positions, Points places)
      : positions_(std::move(positions)), place_of_(static_cast<std::size_t>(positions_.cols()), none) {
    for (Eigen::Index place = 0; place < places.cols(); ++place)
      places_.push_back({places.col(place), static_cast<std::size_t>(place)});
  }

  /// Gives the agent a place, and moves others on along the cheapest chain that ends at a free one.
  /// Returns how many places it has looked at.
  std::size_t add(std::size_t newcomer) {
    for (Place& place : places_) place.chain_cost = HUGE_VAL;
    std::span<Place> open(places_);
    double reached_cost = 0;
    for (std::size_t agent = newcomer; agent != none; open = open.subspan(1)) {
      const Point position = positions_.col(static_cast<Eigen::Index>(agent));
      const double start = agent == newcomer ? 0 : reached_cost - cost_of(*(open.data() - 1), position);
      std::swap(open.front(), cheapest_of(open, agent, position, start));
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

  [[nodiscard]] const std::vector<std::size_t>& place_of() const { return place_of_; }

 private:
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  struct Place {
    Point at;
    std::size_t index;
    double price = 0;  ///< At these prices, every holder likes its place best.
    double chain_cost = 0;
    std::size_t holder = none;
    std::size_t bidder = none;  ///< Who would take it in the cheapest chain.
  };

  static double cost_of(const Place& place, const Point& position) {
    return (place.at - position).squaredNorm() + place.price;
  }

  static Place& cheapest_of(std::span<Place> open, std::size_t agent, const Point& position, double start) {
    Place* cheapest = open.data();
    double least = HUGE_VAL;
    for (Place& place : open) {
      if (const double cost = start + cost_of(place, position); cost < place.chain_cost) {
        place.chain_cost = cost;
        place.bidder = agent;
      }
      if (place.chain_cost > least || (place.chain_cost == least && place.holder != none)) continue;
      least = place.chain_cost;
      cheapest = &place;
    }
    return *cheapest;
  }

  Points positions_;
  std::vector<Place> places_;
  std::vector<std::size_t> place_of_;
};

}  // namespace

std::vector<std::size_t> nearest_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places) {
  return deal_places(positions, places, [](double) {});
}

std::vector<std::size_t> deal_places(const Eigen::MatrixXd& positions, const Eigen::MatrixXd& places,
                                     const std::function<void(double)>& spend) {
  constexpr double operations_for_a_place = 8;
  if (positions.rows() != places.rows() || places.rows() > max_position_axes || positions.cols() > places.cols() ||
      !positions.allFinite() || !places.allFinite())
    throw std::invalid_argument("lento::nearest_places: give finite columns of up to 3 axes, and a place for each");
  if (positions.cols() == 0) return {};
  const bool takes_every_place = positions.cols() == places.cols();
  Matching matching(points_of(positions, takes_every_place), points_of(places, takes_every_place));
  for (std::size_t agent = 0; agent < matching.place_of().size(); ++agent)
    spend(operations_for_a_place * static_cast<double>(matching.add(agent)));
  return matching.place_of();
}

}  // namespace lento
