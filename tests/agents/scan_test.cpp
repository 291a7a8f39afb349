// Lasers as they come: rays without a return, covered lasers, moving ones, and those that look only one way.
#include <numbers>

#include <doctest/doctest.h>

#include "agents/map/seen.hpp"
#include "agents/motion/field_of_view.hpp"
#include "tests/agents/robot.hpp"

namespace lento::test {
namespace {

using namespace std::chrono_literals;

constexpr double half_turn = std::numbers::pi;
constexpr std::array no_returns{HUGE_VALF, 0.0F, NAN, 3.3F, 4.0F};

/// Round posts, in a room whose walls are `half_width` from the origin.
struct Hall {
  std::vector<Obstacle> posts{};
  double half_width = HUGE_VAL;

  [[nodiscard]] double range(double x, double y, double angle) const {
    const double along_x = std::cos(angle);
    const double along_y = std::sin(angle);
    double range = std::min(std::abs((std::copysign(half_width, along_x) - x) / along_x),
                            std::abs((std::copysign(half_width, along_y) - y) / along_y));
    for (const Obstacle& post : posts) {
      const double along = along_x * (post.from.x() - x) + along_y * (post.from.y() - y);
      const double aside = along_x * (post.from.y() - y) - along_y * (post.from.x() - x);
      if (along > 0 && std::abs(aside) < post.radius)
        range = std::min(range, along - std::sqrt(post.radius * post.radius - aside * aside));
    }
    return range;
  }
};

/// It has a ray for each degree.
struct Lidar {
  float no_return = HUGE_VALF;
  unsigned percent_lost = 0;
  std::size_t degrees = 360;
  double mount = 0;  ///< The middle of its view, from the heading.
  double sense = 1;  ///< -1 if it is upside down.
  Flat drift = Flat::Zero();
  unsigned seed = 0;
  std::mt19937 dice{seed};
  std::vector<float> ranges = std::vector<float>(degrees);

  /// It lasts until the next.
  Scan scan(const Hall& hall, const Flat& position, double heading = 0) {
    constexpr double reach = 3.3;  // As a float it is a little less.
    const double increment = sense * radians_per_degree;
    const double first = -increment * static_cast<double>(degrees - 1) / 2;
    for (double ray = 0; float& range : ranges) {
      const double length = hall.range(position.x() + ray * drift.x(), position.y() + ray * drift.y(),
                                       heading + mount + first + ray * increment);
      range = length < reach && dice() % 100 >= percent_lost ? static_cast<float>(length) : no_return;
      ++ray;
    }
    return {position, heading + mount, ranges, first, increment, reach, 0.12, drift};
  }
};

/// What a laser at 10 Hz leaves in one robot's memory.
struct Memory {
  Walls walls{{.spacing = 0.4}};
  Seen seen{};
  double now = 0;

  void look(Lidar& lidar, const Hall& hall, int scans, const Flat& from = Flat::Zero(), double heading = 0) {
    for (int scan = 0; scan < scans; ++scan) seen.take(lidar.scan(hall, from, heading), now += 0.1, walls, {});
  }
  [[nodiscard]] bool has(const Obstacle& post) const {
    return seen.tree() != nullptr && seen.tree()->is_within(post.from, post.radius);
  }
};

/// The walls of a Hall whose half width is 2, as cells of that kind.
std::shared_ptr<OccupancyGrid> walled_with(std::uint8_t wall) {
  constexpr std::size_t side = 82;
  auto grid = std::make_shared<OccupancyGrid>(
      OccupancyGrid{side, std::vector<std::uint8_t>(side * side, wall), 0.05, {-2.05, -2.05}});
  for (std::size_t row = 1; row + 1 < side; ++row) std::fill_n(&grid->blocked[row * side + 1], side - 2, 0);
  return grid;
}

/// A robot that is to go from (-1, 0) to (1, 0).
struct Trip {
  Trip(const ControllerOptions& options, double heading) : robot(options, heading) {
    robot.controller.assign({1, 1, Eigen::Vector2d(0, 0)});
  }

  /// The lasers take turns, one in every second step, and their scans come `late_steps` late.
  void go(std::vector<Lidar>& lidars, const Hall& hall, int steps, std::size_t late_steps = 0) {
    for (int step = 0; step < steps; ++step) {
      poses.emplace_back(robot.position, robot.yaw);
      const auto& [position, yaw] = poses[poses.size() - 1 - std::min(late_steps, poses.size() - 1)];
      if (step % 2 == 0 && !lidars.empty())
        robot.controller.scan(lidars[poses.size() / 2 % lidars.size()].scan(hall, position, yaw));
      robot.drive(now += 50ms, 0.05);
      if (robot.command.standing == Standing::laser_looks_away) ++steps_looking_away;
      const Vector& velocity = robot.command.velocity;
      const double course = std::atan2(velocity.y(), velocity.x()) - robot.yaw;
      if (!velocity.isZero(0)) courses.push_back(std::remainder(course, 2 * half_turn));
    }
  }
  [[nodiscard]] bool has_arrived() const { return (robot.position - Flat(1, 0)).norm() < 0.04; }

  Robot robot;
  std::chrono::milliseconds now{};
  std::vector<std::pair<Flat, double>> poses;
  int steps_looking_away = 0;
  std::vector<double> courses;  ///< Of the commands, from the heading.
};

TEST_SUITE("agents") {
  TEST_CASE("a ray without a return is no hit, and a hit is forgotten after a second of those and no sooner") {
    for (unsigned seed = 0; seed < 40; ++seed) {
      CAPTURE(seed);
      Lidar lidar{
          .no_return = no_returns.at(seed % 5), .percent_lost = 25, .sense = seed % 2 == 0 ? 1.0 : -1.0, .seed = seed};
      const double bearing = seed * half_turn / 4;  // One of them is where the sweep begins and ends.
      const Obstacle post{.from = 2 * Flat(std::cos(bearing), std::sin(bearing)), .radius = 0.15};
      Memory memory;
      memory.look(lidar, {}, 3);
      CHECK(memory.seen.tree() == nullptr);
      memory.look(lidar, {{post}}, 30);
      memory.look(lidar, {}, 8);
      CHECK(memory.has(post));
      memory.look(lidar, {}, 3);
      CHECK(memory.seen.tree() == nullptr);
    }
  }

  TEST_CASE("a ray that passes through a hit erases it at once, and one that is lost on a thin leg does not") {
    const Obstacle leg{.from = {1.5, 0.013}, .radius = 0.01};
    Lidar lidar;
    Memory memory;
    memory.look(lidar, {{leg}, 2}, 1);
    const Scan scan = lidar.scan({{leg}, 2}, Flat::Zero());
    std::ranges::replace_if(
        lidar.ranges, [](float range) { return range < 1.9; }, 0);
    memory.seen.take(scan, memory.now, memory.walls, {});
    CHECK(memory.has(leg));
    memory.look(lidar, {{}, 2}, 1);
    CHECK_FALSE(memory.has(leg));
  }

  TEST_CASE("a hit stays while it is hidden, out of view, out of reach or too near to measure") {
    const Obstacle post{.from = {2, 0}, .radius = 0.02};
    for (const float no_return : no_returns) {
      CAPTURE(no_return);
      Lidar lidar{.no_return = no_return, .percent_lost = 25, .degrees = 181};
      Memory memory{Walls({.obstacles = {{{1, 1}, {3, 1}}}, .spacing = 0.4})};
      memory.look(lidar, {{post}}, 5);
      memory.look(lidar, {{{.from = {1, 0}, .radius = 0.2}}}, 30);
      memory.look(lidar, {}, 30, {2, 2}, -half_turn / 2);
      memory.look(lidar, {}, 30, {0, 0}, half_turn);
      memory.look(lidar, {}, 30, {-2, 0});
      memory.look(lidar, {}, 30, {1.9, 0});
      CHECK(memory.has(post));
      memory.look(lidar, {}, 11);
      CHECK_FALSE(memory.has(post));
    }
  }

  TEST_CASE("a laser that moves during its sweep places hits where they are, and sees through the same spots") {
    for (unsigned seed = 0; seed < 24; ++seed) {
      CAPTURE(seed);
      // 0.2 m in a sweep.
      Lidar lidar{.sense = seed % 2 == 0 ? 1.0 : -1.0, .drift = Flat(std::cos(seed), std::sin(seed)) / 1800};
      const Obstacle post{.from = Flat(std::cos(seed / 6.0 - 2), std::sin(seed / 6.0 - 2)), .radius = 0.03};
      Memory memory;
      memory.look(lidar, {{post}}, 1);
      REQUIRE(memory.seen.tree() != nullptr);
      for (const Obstacle& hit : memory.seen.tree()->all()) CHECK(std::abs(gap_to(post, hit.from)) < 1e-5);
      const std::uint64_t changes = memory.seen.changes();
      memory.look(lidar, {{post}}, 20);
      CHECK(memory.seen.changes() == changes);
      memory.look(lidar, {{post}, 2}, 1);
      memory.look(lidar, {{}, 2}, 1);
      CHECK_FALSE(memory.has(post));
    }
  }

  TEST_CASE("a scan of zeros may be an open hall, but one of NaN or of ranges that are too short has no readings") {
    for (const float range : {0.0F, HUGE_VALF, -HUGE_VALF, 1.0F, 9.0F})
      CHECK(has_readings(Lidar{range}.scan({}, Flat::Zero())));
    for (const float range : {NAN, -1.0F, 0.05F}) CHECK_FALSE(has_readings(Lidar{range}.scan({}, Flat::Zero())));
    Lidar lidar{.drift = {NAN, 0}};
    CHECK_THROWS_AS(Controller(swapping(0, {})).scan(lidar.scan({}, Flat::Zero())), std::invalid_argument);
  }

  TEST_CASE("a robot whose laser is covered stands, keeps what it has seen, and goes on once that is uncovered") {
    const Hall hall{{{.from = {1, 0}, .radius = 0.1}}, 2};
    for (unsigned seed = 0; seed < no_returns.size(); ++seed) {
      CAPTURE(seed);
      ControllerOptions options = swapping(0, seed % 2 == 0 ? std::optional(Base::differential) : std::nullopt);
      options.map = walled_with(1);
      Trip trip(options, 0);
      // Of two that take turns, one is covered.
      std::vector<Lidar> lidars(2, {.no_return = no_returns.at(seed), .percent_lost = 25, .seed = seed});
      trip.go(lidars, hall, 40);
      CHECK(trip.robot.command.standing == Standing::no);
      lidars[1].percent_lost = 100;
      trip.go(lidars, hall, 30);
      const Flat stopped_at = trip.robot.position;
      for (int turn = 0; turn < 40; ++turn) {
        if (turn == 10) lidars[0].percent_lost = 100;
        trip.go(lidars, hall, 2);
        CHECK(trip.robot.command.standing == Standing::laser_blind);
      }
      CHECK((trip.robot.position - stopped_at).norm() < 0.005);
      CHECK(trip.robot.controller.blocked());
      lidars[0].percent_lost = lidars[1].percent_lost = 25;
      trip.go(lidars, {{}, 2}, 200);
      CHECK(trip.has_arrived());
    }
  }

  TEST_CASE("lost rays, glass, a crowd, a speck on the map, unknown cells and far walls make no laser blind") {
    const OccupancyGrid room = *walled_with(1);
    OccupancyGrid speck = *walled_with(OccupancyGrid::unknown);
    speck.blocked[41 * speck.width + 41] = 1;
    std::uniform_real_distribution<double> inside(-1.7, 1.7);
    for (unsigned seed = 0; seed < 200; ++seed) {
      CAPTURE(seed);
      std::mt19937 dice(seed);
      const Flat at{inside(dice), inside(dice)};
      Lidar lidar{.no_return = no_returns.at(seed % 5), .percent_lost = 25, .seed = seed};
      Hall crowd{{}, 2};
      for (int robot = 0; robot < 8; ++robot)
        crowd.posts.push_back({.from = at + 0.4 * Flat(std::cos(robot), std::sin(robot)), .radius = 0.15});
      CHECK_FALSE(is_blind(lidar.scan(crowd, at), room));
      const Scan behind_glass = lidar.scan({{}, 2}, at, seed);
      std::fill_n(lidar.ranges.begin(), 180, lidar.no_return);
      CHECK_FALSE(is_blind(behind_glass, room));
      Scan covered = lidar.scan({}, at);
      CHECK(is_blind(covered, room));
      CHECK_FALSE(is_blind(covered, speck));
      covered.range_max = 2 - at.lpNorm<Eigen::Infinity>();
      CHECK_FALSE(is_blind(covered, room));
    }
  }

  TEST_CASE("a base drives only where its laser looks, and turns to get there") {
    for (unsigned seed = 0; seed < 36; ++seed) {
      CAPTURE(seed);
      const Base base = seed % 2 == 0 ? Base::differential : Base::holonomic;
      const double mount = seed % 4 < 2 ? 0 : base == Base::differential ? half_turn : 2;
      const std::size_t degrees = std::array<std::size_t, 3>{60, 180, 270}.at(seed % 3);
      std::vector<Lidar> lidars{
          {.percent_lost = 25, .degrees = degrees, .mount = mount, .sense = seed % 5 < 2 ? -1.0 : 1.0, .seed = seed}};
      const Obstacle post{.from = {0, 0.05}, .radius = 0.1};
      Trip trip(swapping(0, base), seed);
      trip.go(lidars, {{post}}, 500, seed / 12 * 2);
      CHECK(trip.has_arrived());
      CHECK(trip.robot.warnings.empty());
      CHECK(trip.steps_looking_away == 0);
      double widest = 0;
      for (const double course : trip.courses)
        widest = std::max(widest, std::abs(std::remainder(course - mount, 2 * half_turn)));
      CHECK(widest < static_cast<double>(degrees) / 2 * radians_per_degree);
      CHECK(std::ranges::all_of(trip.poses, [&](const auto& pose) { return gap_to(post, pose.first) >= 0.2; }));
    }
  }

  TEST_CASE("a move that the check has bent out of the view becomes braking, and the base goes on turning") {
    const MotionLimits limits;
    const OwnMotion own(limits.own);
    const Scene scene{limits, own, {}, {}};
    const FieldOfView to_the_left(FieldOfView::Directions().set() >> 180U, true);
    const Point left(0, 0.01, 0);
    CHECK(to_the_left.kept_in_view(scene, {left}, 0.1).way == left);
    const Move bent = to_the_left.kept_in_view(scene, {-left}, 0.1);
    CHECK((bent.way.isZero(0) && bent.turn == 0.1));
  }

  TEST_CASE("a laser that sees all round changes nothing, nor do two that take turns, until one of them fails") {
    for (const Base base : {Base::differential, Base::holonomic}) {
      std::vector<std::vector<Lidar>> kinds{
          {}, {{}}, {{.degrees = 340}}, {{.degrees = 178}, {.degrees = 178, .mount = half_turn}}};
      std::vector<Trip> trips(kinds.size(), {swapping(0, base), half_turn});
      for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
        trips[kind].go(kinds[kind], {}, 60);
        CHECK(trips[kind].poses == trips[0].poses);
      }
      CHECK(std::abs(trips.back().courses.back()) > 3);
      kinds.back().pop_back();
      trips.back().go(kinds.back(), {}, 300);
      CHECK(std::abs(trips.back().courses.back()) < half_turn / 2);
      CHECK(trips.back().has_arrived());
    }
  }

  TEST_CASE("a robot that no turn can help stands, and says that its laser looks away") {
    for (const double mount : {half_turn / 2, half_turn}) {
      ControllerOptions options = swapping(0, Base::differential);
      options.reverse = mount != half_turn;
      std::vector<Lidar> lidars{{.degrees = 180, .mount = mount}};
      Trip trip(options, 0);
      trip.go(lidars, {}, 300);
      CHECK(trip.robot.command.standing == Standing::laser_looks_away);
      CHECK((trip.robot.position == Flat(-1, 0) && !trip.robot.controller.jammed()));
    }
    // This one's steps have no heading, so it cannot turn.
    for (const double mount : {0.0, half_turn}) {
      Controller robot(swapping(0, Base::holonomic));
      robot.assign({1, 1, Eigen::Vector2d(0, 0)});
      Lidar lidar{.degrees = 180, .mount = mount};
      robot.scan(lidar.scan({}, {-1, 0}));
      Command command;
      for (auto now = 0ms; now < 1300ms; now += 50ms) command = robot.step(now, Flat(-1, 0));
      CHECK(command.standing == (mount == 0 ? Standing::no : Standing::laser_looks_away));
      CHECK(command.turn_rate == 0);
    }
  }
}

}  // namespace
}  // namespace lento::test
