#include <doctest/doctest.h>

#include <lento/agents/controller.hpp>

namespace lento {
namespace {

using namespace std::chrono_literals;

ControllerOptions moving(SenderId id, double x, double y) {
  return {.id = id,
          .state = Eigen::Vector2d(x, y),
          .timeout = 100ms,
          .rules = {.dynamics = Dynamics::continuous, .selection = Selection::lag},
          .range = 2,
          .max_speed = 1,
          .spacing = 0.5};
}

Packet standing_at(SenderId id, std::chrono::nanoseconds now, double x, double y) {
  return encode(id, {{.sent_at = now.count()}, Eigen::Vector2d(x, y), Eigen::Vector2d(x, y)});
}

TEST_SUITE("agents") {
  TEST_CASE("only a message with a position is of version 2, and it keeps every bit") {
    const Packet packet = encode(7, {{}, Eigen::Vector3d(1, 2, 3), Eigen::Vector3d(1e-310, 5, 6)});
    CHECK(packet.size == 106);
    CHECK(packet.storage[2] == std::byte{2});
    SenderId sender = 0;
    Message message;
    REQUIRE(decode(packet.bytes(), sender, message) == Verdict::accepted);
    CHECK(message.position == Eigen::Vector3d(1e-310, 5, 6));
    CHECK(decode(packet.bytes().first(105), sender, message) == Verdict::too_short);
    CHECK(decode(encode(7, {{}, Vector::Ones(2), Vector::Constant(2, NAN)}).bytes(), sender, message) ==
          Verdict::not_finite);
    CHECK_THROWS_AS(static_cast<void>(encode(7, {{}, Vector::Ones(4), Vector::Ones(4)})), std::invalid_argument);
    CHECK(Controller({.state = Vector::Ones(2), .max_speed = 1}).step(0s).packet.storage[2] == std::byte{1});
  }

  TEST_CASE("version 3 holds what the others cannot, and parts that are unknown are passed over") {
    const Packet packet = encode(7, {{.lead = -2}, Eigen::Vector2d(1, 2), Eigen::Vector2d(3, 4)});
    std::vector<std::byte> bytes(packet.bytes().begin(), packet.bytes().end());
    CHECK(bytes[2] == std::byte{3});
    bytes[wire_size(2)] = std::byte{2};
    bytes.insert(bytes.end(), {std::byte{200}, std::byte{1}, std::byte{9}});
    SenderId sender = 0;
    Message message;
    REQUIRE(decode(bytes, sender, message) == Verdict::accepted);
    CHECK(message.header.value() == -2);
    CHECK(message.position == Eigen::Vector2d(3, 4));
    for (std::size_t size = 0; size < bytes.size(); ++size)
      CHECK(decode(std::span(bytes).first(size), sender, message) == Verdict::too_short);
    bytes.push_back({});
    CHECK(decode(bytes, sender, message) == Verdict::foreign);
    CHECK(encode(7, {{.lead = -2}, Vector::Ones(max_dimension)}).size == wire_size(max_dimension) + 1);
  }

  TEST_CASE("a controller's own law is held to the speed limit and the spacing") {
    ControllerOptions options = moving(0, 0, 0);
    options.own.law = [](const Me& me) { return Vector(100 * (me.input - me.state)); };
    Controller robot(options);
    robot.assign({1, 1, Eigen::Vector2d(1, 0)});
    for (auto now = 0ms; now < 3s; now += 20ms) {
      robot.receive(standing_at(1, now, 1, 0).bytes());
      const Command& command = robot.step(now);
      REQUIRE(command.velocity.norm() <= 1 + 1e-9);
      REQUIRE((command.state - Eigen::Vector2d(1, 0)).norm() >= 0.5);
    }
    CHECK(robot.agent().state().norm() > 0.3);
  }

  TEST_CASE("a law of one's own governs the rate and the turn of a body's estimate too") {
    const auto follower_after = [](const OwnLaw& law) {
      ControllerOptions options{
          .state = Vector::Zero(3), .rules = {}, .max_speed = 1, .own = {.law = law}, .body = Body{}};
      Controller leader(options);
      options.id = 1;
      options.sources = {{0, -1}};
      options.state = options.offset = Eigen::Vector3d(1, 0, 0);
      Controller follower(options);
      Vector position;
      for (auto now = 0ms; now < 3s; now += 20ms) {
        const double seconds = std::chrono::duration<double>(now).count();
        leader.assign({1, 1, Eigen::Vector3d(0, 0, seconds / 4), Eigen::Vector3d(0, 0, 0.25), seconds / 2, 0.5});
        follower.receive(leader.step(now).packet.bytes());
        position = follower.step(now).state;
      }
      return position;
    };
    // It remembers its part, which shows that each part has a copy of its own.
    const OwnLaw papers = [part = std::optional<Me::Part>()](const Me& me) mutable {
      CHECK(part.value_or(me.part) == me.part);
      part = me.part;
      Vector pull = me.gain * (me.input - me.state);
      for (const Me::Source& source : me.sources) pull += source.weight * source.state - me.state;
      return Vector(pull / 2);
    };
    CHECK(follower_after({}).isApprox(Eigen::Vector3d(std::cos(1.5), std::sin(1.5), -0.75), 0.02));
    CHECK(follower_after(papers).isApprox(follower_after({}), 1e-12));
    CHECK(follower_after([](const Me&) { return Vector::Zero(3); }) == Eigen::Vector3d(1, 0, 0));
  }

  TEST_CASE("controllers with unequal bodies change sides round an obstacle that they have seen") {
    std::vector<Controller> robots;
    for (const SenderId id : {0, 1}) {
      ControllerOptions options = moving(id, id == 0 ? -0.9 : 0.9, 0);
      options.rules.dynamics = Dynamics::discrete;
      options.range = 4;
      options.offset = -options.state;
      options.body = {id == 0 ? 1.0 : 3.0, id == 0 ? 0.1 : 0};
      const std::vector<Obstacle> pillar{{.from = {0, 0.05}, .radius = 0.2}};
      CHECK(robots.emplace_back(options).see(pillar));
    }
    robots[0].assign({1, 1, Eigen::Vector2d(0, 0)});
    std::array<Command, 2> commands{};
    for (auto now = 0ms; now < 20s; now += 20ms) {
      for (const std::size_t index : {0, 1}) commands.at(index) = robots[index].step(now);
      for (const std::size_t index : {0, 1}) {
        REQUIRE(robots[1 - index].receive(commands.at(index).packet.bytes()) == Verdict::accepted);
        REQUIRE((commands.at(index).state - Eigen::Vector2d(0, 0.05)).norm() >= 0.45);
      }
      REQUIRE((commands[0].state - commands[1].state).norm() >= 0.5);
    }
    CHECK(commands[0].state.isApprox(Eigen::Vector2d(0.9, 0), 1e-3));
    CHECK(commands[1].state.isApprox(Eigen::Vector2d(-0.9, 0), 1e-3));

    CHECK_FALSE(robots[0].see(std::vector<Obstacle>(65, {.from = {9, 9}})));
    robots[0].assign({1, 1, Eigen::Vector2d(1, 0)});
    for (auto now = 20'000ms; now < 21s; now += 20ms) CHECK(robots[0].step(now).velocity.norm() < 1e-3);
  }

  TEST_CASE("a body's message keeps every bit, and one that makes no sense is refused") {
    Message message{{},
                    Eigen::Vector3d(1, 2, 3),
                    Eigen::Vector3d(4, 5, 6),
                    BodyPart{{{1, 1, 2}, {3, 5, 8}, 0.1, {9, 8, 7}, 2, 3}, {4, 4, 1}, false, 0, 1, 2, 0.05F, 0.4F}};
    const Packet packet = encode(7, message);
    SenderId sender = 0;
    Message heard;
    REQUIRE(decode(packet.bytes(), sender, heard) == Verdict::accepted);
    CHECK(encode(7, heard).storage == packet.storage);
    CHECK(heard.body.value().claim.to == Point(3, 5, 8));
    CHECK((heard.body.value().period == 0.05F && heard.body.value().spacing == 0.4F));
    CHECK(packet.size <= packet.storage.size());
    message.body->claim.radius = -1;
    CHECK(decode(encode(7, message).bytes(), sender, heard) == Verdict::foreign);
    message.body = {.rate = {NAN, 0, 0}};
    CHECK(decode(encode(7, message).bytes(), sender, heard) == Verdict::not_finite);
  }

  TEST_CASE("a controller takes sources as they come into range, and drops them after the timeout") {
    Controller robot(moving(5, 0, 0));
    for (const SenderId id : {9, 2})
      CHECK(robot.receive(standing_at(id, 0s, 1, 0.1 * static_cast<double>(id)).bytes()) == Verdict::accepted);
    robot.receive(standing_at(3, 0s, 2.1, 0).bytes());
    CHECK(robot.receive(standing_at(5, 0s, 0, 0).bytes()) == Verdict::unknown_sender);
    CHECK(robot.receive(encode(4, {{}, Vector::Ones(2)}).bytes()) == Verdict::foreign);
    CHECK(robot.step(0s).velocity.isZero());
    REQUIRE(robot.agent().sources().size() == 2);
    CHECK(robot.agent().sources()[0].id == 2);
    robot.receive(standing_at(9, 120ms, 1, 1).bytes());
    robot.step(120ms);
    REQUIRE(robot.agent().sources().size() == 1);
    CHECK(robot.agent().sources()[0].id == 9);
  }

  TEST_CASE("robots that meet head on pass each other, within their speed and their spacing") {
    for (const int axes : {2, 3}) {
      std::vector<Controller> robots;
      std::vector<Vector> places{Vector::Unit(axes, axes - 1), -Vector::Unit(axes, axes - 1)};
      for (SenderId id = 0; id < 2; ++id) {
        ControllerOptions options = moving(id, 0, 0);
        options.state = places[id];
        robots.emplace_back(options).assign({1, 1, -places[id]});
      }
      double closest = 2;
      double fastest = 0;
      for (auto now = 0ms; now < 20s; now += 20ms) {
        for (std::size_t id = 0; id < 2; ++id) {
          const Command& command = robots[id].step(now, places[id]);
          fastest = std::max(fastest, command.velocity.norm());
          places[id] += 0.02 * command.velocity;
          robots[1 - id].receive(command.packet.bytes());
        }
        closest = std::min(closest, (places[0] - places[1]).norm());
      }
      CHECK(closest >= 0.5);
      CHECK(fastest == doctest::Approx(1));
      CHECK(places[0].isApprox(-Vector::Unit(axes, axes - 1), 1e-3));
    }
  }

  TEST_CASE("one that falls silent nearby stays an obstacle, and one whose place it takes is jammed") {
    Controller robot(moving(0, 0, 0));
    robot.assign({1, 1, Eigen::Vector2d(2, 0)});
    robot.receive(standing_at(1, 0s, 2, 0).bytes());
    double closest = 2;
    for (auto now = 0ms; now < 30s; now += 20ms)
      closest = std::min(closest, (robot.step(now).state - Eigen::Vector2d(2, 0)).norm());
    CHECK(closest >= 0.6);
    CHECK(closest < 0.7);
    CHECK(robot.jammed());
    robot.receive(standing_at(1, 30s, 9, 0).bytes());
    for (auto now = 30'000ms; now < 50s; now += 20ms) robot.step(now);
    CHECK_FALSE(robot.jammed());
    CHECK(robot.agent().state().isApprox(Eigen::Vector2d(2, 0), 1e-3));
  }

  TEST_CASE("no duplicate moves a neighbor back, however old, and whether or not that one still runs") {
    for (const auto age : {20ms, 120ms, 5000ms}) {
      for (const bool still_runs : {true, false}) {
        Controller robot(moving(0, 0, 0));
        robot.assign({1, 1, Eigen::Vector2d(1, 0)});
        robot.receive(standing_at(1, 10s, 1, 0).bytes());
        double closest = 1;
        for (auto now = 10'020ms; now < 15s; now += 20ms) {
          if (still_runs) robot.receive(standing_at(1, now, 1, 0).bytes());
          const Verdict verdict = robot.receive(standing_at(1, (still_runs ? now : 10s) - age, 3, 0).bytes());
          REQUIRE(verdict == Verdict::stale);
          closest = std::min(closest, (robot.step(now).state - Eigen::Vector2d(1, 0)).norm());
        }
        CHECK(closest >= 0.5);
      }
    }
  }

  TEST_CASE("a neighbor whose clock has started over is heard again") {
    Controller robot(moving(0, 0, 0));
    robot.assign({1, 1, Eigen::Vector2d(1, 0)});
    robot.receive(standing_at(1, 100s, 1, 0).bytes());
    for (auto now = 0ms; now < 20s; now += 20ms) {
      robot.receive(standing_at(1, now, 1, 1.5).bytes());
      robot.step(100s + now);
    }
    CHECK(robot.agent().state().isApprox(Eigen::Vector2d(1, 0), 1e-3));
  }

  TEST_CASE("one that leaves the radio's reach is forgotten, and one that crashes inside it is not") {
    for (const double reach : {2.0, 2.6}) {
      for (const bool crashes : {false, true}) {
        Controller robot(moving(0, 0, 0));
        const double last_x = crashes ? 1.6 : reach;
        auto now = 0ms;
        for (int step = 0; step < 300; ++step, now += 20ms) {
          if (const double x = 1 + 0.01 * step; x <= last_x) robot.receive(standing_at(1, now, x, 0).bytes());
          robot.step(now);
        }
        robot.assign({1, 1, Eigen::Vector2d(last_x, 0)});
        for (; now < 30s; now += 20ms) robot.step(now);
        CHECK(robot.agent().state().isApprox(Eigen::Vector2d(last_x, 0), 1e-3) == !crashes);
      }
    }
  }

  TEST_CASE("an agent with more neighbors close by than it has room for stands") {
    for (const std::uint32_t room : {1, 2}) {
      ControllerOptions options = moving(0, 0, 0);
      options.most_neighbors = room;
      Controller robot(options);
      robot.assign({1, 1, Eigen::Vector2d(0, 0.2)});
      for (auto now = 0ms; now < 1s; now += 20ms) {
        for (const SenderId id : {1, 2}) robot.receive(standing_at(id, now, id == 1 ? 0.7 : -0.7, 0).bytes());
        robot.step(now);
      }
      CHECK(robot.agent().state().isZero() == (room == 1));
    }
  }

  TEST_CASE("limits that cannot work are refused") {
    CHECK_THROWS_AS(Controller({.state = Vector::Ones(2), .spacing = 1}), std::invalid_argument);
    CHECK_THROWS_AS(Controller({.state = Vector::Ones(1), .range = 1}), std::invalid_argument);
    CHECK_THROWS_AS(Controller({.state = Vector::Ones(2), .max_speed = NAN}), std::invalid_argument);
    CHECK_THROWS_AS(Controller({.state = Vector::Ones(2), .rules = {.selection = Selection::tempo}, .range = 1}),
                    std::invalid_argument);
  }
}

}  // namespace
}  // namespace lento
