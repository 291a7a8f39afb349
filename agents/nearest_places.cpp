// The Hungarian method, by shortest augmenting paths.
#include <algorithm>
#include <numeric>
#include <random>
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
      : cost_(std::move(cost)),
        agents_(static_cast<std::size_t>(agents)),
        place_count_(static_cast<std::size_t>(places)) {}

  /// From prices of 0, every newcomer to a line moves most of the others on, which takes cubic time. So a large problem
  /// starts from the prices of a random half of it, and that from those of a quarter. Prices change only the speed.
  [[nodiscard]] std::vector<std::size_t> solve(const Spend& spend) {
    constexpr std::size_t most_agents_from_scratch = 256;
    // Each spare place takes a stand-in below, so with many of them the prices cost more than they save.
    const bool starts_coarse = agents_ > most_agents_from_scratch && place_count_ <= 2 * agents_;
    std::size_t thinning = 1;
    while (starts_coarse && agents_ / thinning > most_agents_from_scratch) thinning *= 2;
    const std::vector<std::size_t> agents = in_some_order(agents_, starts_coarse);
    const std::vector<std::size_t> places = in_some_order(place_count_, starts_coarse);
    for (; thinning > 0; thinning /= 2) {
      offer(std::span(places).first(place_count_ / thinning), spend);
      place_of_.assign(agents_, none);
      for (const std::size_t agent : std::span(agents).first(agents_ / thinning))
        spend(operations_for_a_place * static_cast<double>(add(agent)));
      // A place that stays free has to be among the cheapest. Stand-ins who like all places alike see to that.
      while (starts_coarse && is_dear_place_free()) {
        place_of_.push_back(none);
        spend(operations_for_a_place * static_cast<double>(add(place_of_.size() - 1)));
      }
    }
    place_of_.resize(agents_);
    return place_of_;
  }

 private:
  static constexpr double operations_for_a_place = 8;

  [[nodiscard]] static std::vector<std::size_t> in_some_order(std::size_t count, bool is_shuffled) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    // Unlike std::shuffle, this gives the same order with every standard library.
    std::minstd_rand dice(static_cast<unsigned>(count));
    for (std::size_t left = count; is_shuffled && left > 1; --left) std::swap(order[left - 1], order[dice() % left]);
    return order;
  }

  /// Replaces the places by free ones, each at the least price at which no holder so far would prefer it to its own.
  void offer(std::span<const std::size_t> indices, const Spend& spend) {
    std::vector<Place> offered;
    for (const std::size_t index : indices) offered.push_back({index, places_.empty() ? 0 : -HUGE_VAL});
    for (const Place& held : places_) {
      if (held.holder == none) continue;
      const double own = cost_of(held, held.holder);
      for (Place& place : offered) place.price = std::max(place.price, own - cost_of({place.index}, held.holder));
      spend(operations_for_a_place * static_cast<double>(offered.size()));
    }
    places_ = std::move(offered);
  }

  [[nodiscard]] bool is_dear_place_free() const {
    const double least = std::ranges::min(places_, {}, &Place::price).price;
    return std::ranges::any_of(places_,
                               [&](const Place& place) { return place.holder == none && place.price > least; });
  }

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
    if (agent >= agents_) return place.price;  // A stand-in.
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
  std::size_t agents_;
  std::size_t place_count_;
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
