#include <numeric>
#include <queue>
#include <random>

#include <doctest/doctest.h>

#include "agents/map/route.hpp"
#include "agents/nearest_places.hpp"
#include <lento/agents/controller.hpp>

namespace lento {
namespace {

/// The length of the shortest route over the cells of a fine grid that are clear by more than a body needs.
double route_over_cells(const Map& map, const Eigen::Vector2i& from, const Eigen::Vector2i& to) {
  constexpr int cells = 60;
  Eigen::MatrixXd lengths = Eigen::MatrixXd::Constant(cells, cells, HUGE_VAL);
  std::priority_queue<std::array<double, 3>> next;
  next.push({0, 1.0 * from.x(), 1.0 * from.y()});
  while (!next.empty()) {
    const auto [minus_length, x, y] = next.top();
    next.pop();
    if (std::min(x, y) < 0 || std::max(x, y) >= cells) continue;
    double& length = lengths(std::lround(x), std::lround(y));
    if (length < HUGE_VAL || !map.is_clear({x / 10, y / 10, 0}, 1.5 * map.clearance())) continue;
    length = -minus_length;
    for (const double right : {-1, 0, 1}) {
      for (const double up : {-1, 0, 1}) next.push({minus_length - std::hypot(right, up) / 10, x + right, y + up});
    }
  }
  return lengths(to.x(), to.y());
}

/// Follows the route in small steps, and returns how far that is.
double walk(const Map& map, Point& at, const Point& place) {
  Route route;
  double length = 0;
  bool is_clear = true;
  for (int step = 0; step < 2000; ++step) {
    const Point left = route.aim(map, {}, at, place).point - at;
    if (left.norm() < 1e-9) continue;
    at += std::min(0.04, left.norm()) * left.normalized();
    length += std::min(0.04, left.norm());
    // The steering would keep it off a corner that it cuts.
    is_clear = is_clear && map.is_clear(at, 0.75 * map.clearance());
    at.head<2>() = FreeSpace{map}.freed(at.head<2>(), at.head<2>()).value();
  }
  CHECK(is_clear);
  return length;
}

Map map_with(std::vector<Obstacle> obstacles) { return Map({.obstacles = std::move(obstacles), .spacing = 0.4}); }

TEST_SUITE("agents") {
  TEST_CASE("among random walls and pillars a route is clear, and as short as a search over cells finds") {
    int reachable = 0;
    for (unsigned seed = 1; seed <= 25; ++seed) {
      CAPTURE(seed);
      std::mt19937 dice(seed);
      const auto draw = [&](double most) { return most * static_cast<double>(dice() % 1000) / 1000; };
      std::vector<Obstacle> obstacles;
      for (int index = 0; index < 12; ++index) {
        const Flat from{draw(6), draw(6)};
        const Flat way{draw(3) - 1.5, draw(3) - 1.5};
        obstacles.push_back(index % 3 == 0 ? Obstacle{from, from, draw(0.6)} : Obstacle{from, from + way});
      }
      const Map map = map_with(obstacles);
      const double expected = route_over_cells(map, {1, 1}, {58, 55});
      if (expected == HUGE_VAL) continue;
      ++reachable;
      Point at(0.1, 0.1, 0);
      CHECK(walk(map, at, {5.8, 5.5, 0}) <= 1.05 * expected);
      CHECK((at - Point(5.8, 5.5, 0)).norm() < 1e-6);
    }
    CHECK(reachable >= 10);
  }

  TEST_CASE("a route to a place that cannot be reached ends as near to it as a body can be") {
    const Map box =
        map_with({{{2, -1}, {4, -1}}, {{4, -1}, {4, 1}}, {{4, 1}, {2, 1}}, {{2, 1}, {2, -1}}, {{8, 0}, {8, 0}, 2}});
    const auto end_of = [&](Point at, const Point& place) {
      walk(box, at, place);
      return at;
    };
    CHECK((end_of({0, 0, 0}, {3.5, 0.1, 0}) - Point(4.2, 0.1, 0)).norm() < 0.02);
    CHECK((end_of({3, 0, 0}, {0, 3, 0}) - Point(2.2, 0.8, 0)).norm() < 0.02);
    CHECK(end_of({0, 0, 0}, {9, 0, 0}).isApprox(Point(10.2, 0, 0), 1e-6));
  }

  TEST_CASE("the nearest places are those that trying every order finds") {
    for (unsigned seed = 1; seed <= 60; ++seed) {
      CAPTURE(seed);
      std::mt19937 dice(seed);
      const auto draw = [&] { return static_cast<double>(dice() % (seed % 2 == 0 ? 3 : 1000)); };  // With ties, too.
      const Eigen::MatrixXd places = Eigen::MatrixXd::NullaryExpr(2 + seed % 2, 5, draw);
      const Eigen::MatrixXd positions = Eigen::MatrixXd::NullaryExpr(places.rows(), 3 + seed % 3, draw);
      const auto cost_of = [&](const std::vector<std::size_t>& order) {
        return (places(Eigen::all, order).leftCols(positions.cols()) - positions).squaredNorm();
      };
      std::vector<std::size_t> order{0, 1, 2, 3, 4};
      double least = cost_of(order);
      while (std::next_permutation(order.begin(), order.end())) least = std::min(least, cost_of(order));
      std::vector<std::size_t> found = nearest_places(positions, places);
      CHECK(cost_of(found) == least);
      std::sort(found.begin(), found.end());
      CHECK(std::adjacent_find(found.begin(), found.end()) == found.end());
    }
    CHECK_THROWS_AS(static_cast<void>(nearest_places(Eigen::MatrixXd::Zero(2, 3), Eigen::MatrixXd::Zero(2, 2))),
                    std::invalid_argument);
  }

  TEST_CASE("a crowd gets the nearest places in a line with far less than cubic work") {
    constexpr Eigen::Index count = 1000;
    for (const Eigen::Index spare : {0, 1, 300}) {
      CAPTURE(spare);
      std::mt19937 dice(static_cast<unsigned>(spare));
      Eigen::MatrixXd positions =
          Eigen::MatrixXd::NullaryExpr(2, count, [&] { return static_cast<double>(dice() % 40); });
      // The line leads away from the crowd, so its first places are the nearest, and go in the order of x.
      Eigen::MatrixXd places = Eigen::MatrixXd::Zero(2, count + spare);
      places.row(0).setLinSpaced(40, static_cast<double>(39 + count + spare));
      double work = 0;
      const std::vector<std::size_t> found =
          deal_places(positions, places, [&](double operations) { work += operations; });
      const double cost = (places(Eigen::all, found) - positions).squaredNorm();
      std::sort(positions.row(0).begin(), positions.row(0).end());
      CHECK(cost == (places.leftCols(count) - positions).squaredNorm());
      CHECK(work < count * count * count);
    }
  }

  TEST_CASE("a Controller learns the turn from messages, takes a new offset, and goes round its map") {
    ControllerOptions options{
        .state = Flat(0, 0), .rules = {}, .range = 9, .max_speed = 1, .spacing = 0.4, .body = Body{2}};
    Controller leader(options);
    options.id = 1;
    options.state = options.offset = Flat(2, 0);
    options.obstacles = {{{0.5, 0.5}, {3, 3}}};
    options.arena = {{-9, -9, 0}, {9, 9, 0}};
    Controller follower(options);
    std::chrono::milliseconds now{};
    const auto position_after = [&](int steps) {
      Vector position;
      for (int step = 0; step < steps; ++step, now += std::chrono::milliseconds(20)) {
        follower.receive(leader.step(now).packet.bytes());
        const Command& command = follower.step(now);
        leader.receive(command.packet.bytes());
        position = command.state;
      }
      return position;
    };
    leader.assign({.epoch = 1, .gain = 1, .input = Flat(0, 0), .turn = std::acos(0)});
    CHECK((position_after(600) - Flat(0, 2)).norm() < 0.01);
    CHECK_FALSE(follower.blocked());
    follower.set_offset(Flat(20, 0));
    CHECK((position_after(600) - Flat(0, 8.8)).norm() < 0.01);
    CHECK(follower.blocked());
  }
}

}  // namespace
}  // namespace lento
