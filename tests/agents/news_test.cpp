#include <doctest/doctest.h>

#include <lento/agents/controller.hpp>

namespace lento {
namespace {

using namespace std::chrono_literals;

/// Controllers on a radio that carries each packet only to its recipients.
struct QuietFleet {
  /// Returns who got the first one's packet in each of those steps: '.' for none, 'i' for the interested, 'A' for all.
  std::string step(int steps) {
    std::string told;
    for (; steps > 0; --steps, now += 20ms) {
      for (SenderId id = 0; id < robots.size(); ++id) {
        if (id == crashed) continue;
        const Command& command = robots[id].step(now);
        for (Controller& listener : robots) {
          const bool is_interested = command.recipients == Recipients::interested && listener.is_interested_in(id);
          if (command.recipients == Recipients::all || is_interested) listener.receive(command.packet.bytes());
        }
        if (id == 0) told += std::string_view(".iA").at(static_cast<std::size_t>(command.recipients));
      }
    }
    return told;
  }

  std::vector<Controller> robots;
  std::chrono::nanoseconds now = 1s;
  std::optional<SenderId> crashed{};
};

/// Two that listen to each other, of which the first leads.
QuietFleet quiet_pair(double within) {
  QuietFleet fleet;
  for (SenderId id = 0; id < 2; ++id) {
    fleet.robots.emplace_back(ControllerOptions{.id = id,
                                                .sources = {{1 - id}},
                                                .state = Vector::Zero(1),
                                                .timeout = 100ms,
                                                .rules = {.selection = Selection::lag},
                                                .send_every = 200ms,
                                                .send_within = within});
  }
  fleet.robots[0].assign({1, 1, Vector::Zero(1)});
  return fleet;
}

QuietFleet quiet_bodies(double apart) {
  QuietFleet fleet;
  for (SenderId id = 0; id < 2; ++id) {
    const Eigen::Vector2d place(0, apart * static_cast<double>(id));
    fleet.robots.emplace_back(ControllerOptions{.id = id,
                                                .sources = {{1 - id}},
                                                .state = place,
                                                .offset = place,
                                                .rules = {.selection = Selection::lag},
                                                .max_speed = 0.5,
                                                .spacing = 0.4,
                                                .body = Body{1},
                                                .hears_everyone = true,
                                                .send_every = 400ms,
                                                .send_within = 0.01});
  }
  fleet.robots[0].assign({1, 1, Vector::Zero(2)});
  fleet.step(200);
  return fleet;
}

std::ptrdiff_t messages_in(const std::string& told) { return std::ssize(told) - std::ranges::count(told, '.'); }

TEST_SUITE("agents") {
  TEST_CASE("an agent tells all of a new status three times, its keepers of a new state, and else only beats") {
    QuietFleet fleet = quiet_pair(0.3);
    CHECK(fleet.step(23) == "AAA.........A.........A");
    fleet.robots[0].assign({1, 1, Vector::Ones(1)});
    CHECK(fleet.step(10) == "iii......A");
    CHECK(fleet.robots[1].is_interested_in(0));
    CHECK_FALSE(fleet.robots[0].is_interested_in(1));
    fleet.step(200);
    CHECK(fleet.robots[1].agent().state()[0] == doctest::Approx(1));
    fleet.robots[0].assign({2, 1, Vector::Ones(1)});
    CHECK(fleet.step(4) == "AAA.");
  }

  TEST_CASE("a quiet source is not silent, and a crashed one is after four heartbeats") {
    QuietFleet fleet = quiet_pair(0);
    for (int step = 0; step < 103; ++step) {
      fleet.step(1);
      REQUIRE(fleet.robots[1].agent().reached());
    }
    fleet.crashed = 0;
    fleet.step(40);
    CHECK(fleet.robots[1].agent().reached());
    fleet.step(1);
    CHECK(fleet.robots[1].agent().cut_off());
  }

  TEST_CASE("the nearer a neighbor, the more often a body speaks, and it needs no news of one that is far") {
    QuietFleet far = quiet_bodies(20);
    QuietFleet near = quiet_bodies(0.45);
    CHECK(messages_in(far.step(200)) == 10);
    CHECK(messages_in(near.step(200)) >= 25);
    CHECK_FALSE(far.robots[0].is_interested_in(1));
    CHECK(near.robots[0].is_interested_in(1));
  }

  TEST_CASE("a body that sets off is news, and one that goes on as its listeners reckon is none") {
    QuietFleet fleet = quiet_bodies(20);
    std::string told;
    for (int step = 0; step < 400; ++step) {
      fleet.robots[0].assign({1, 1, Eigen::Vector2d(0.006 * step, 0), Eigen::Vector2d(0.3, 0)});
      told += fleet.step(1);
    }
    CHECK(messages_in(told.substr(0, 20)) >= 15);
    CHECK(messages_in(told.substr(200)) == 10);
    CHECK(fleet.robots[1].step(fleet.now).state[0] == doctest::Approx(2.4).epsilon(0.01));
  }

  TEST_CASE("without send_every all get every packet, and options for news that make no sense are refused") {
    ControllerOptions options{.state = Vector::Zero(1)};
    Controller controller(options);
    for (int step = 0; step < 9; ++step) CHECK(controller.step(step * 20ms).recipients == Recipients::all);
    options.send_within = 0.1;
    CHECK_THROWS_AS(Controller{options}, std::invalid_argument);
    options.send_every = -1s;
    CHECK_THROWS_AS(Controller{options}, std::invalid_argument);
  }

  TEST_CASE("the size of a message is that of its packet, whatever parts it has") {
    Message message{{}, Eigen::Vector2d(1, 2)};
    const auto check_size = [&] { CHECK(encoded_size(message) == encode(1, message).size); };
    check_size();
    message.position = message.state;
    check_size();
    message.body = {.turn = 1, .period = 1, .way_left = Point::Ones(), .rear = {.path_start = 1}};
    check_size();
    message.body->request.rank.since = 1;
    check_size();
  }
}

}  // namespace
}  // namespace lento
