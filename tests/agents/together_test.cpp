#include <doctest/doctest.h>

#include <lento/agents/controller.hpp>

namespace lento {
namespace {

using namespace std::chrono_literals;

Message body_that_tells_all() {
  Message message{{.sent_at = 5}, Point(1, 2, 3), Point(4, 5, 6), BodyPart{}};
  BodyPart& body = *message.body;
  body.turn = 1;
  body.period = 0.05F;
  body.way_left = {7, 8, 9};
  body.turn_left = -2;
  body.rear = {1e18, 2.5F, 3};
  body.request = {{4, 0xFEDCBA9876543210, true, 6}, {{{1, 2}, {3, 4}, {5, 6}, {7, 8}}}};
  return message;
}

TEST_CASE("a packet holds every part of a body in 3 axes, and none that is not finite") {
  SenderId sender = 0;
  Message heard;
  const Message message = body_that_tells_all();
  REQUIRE(decode(encode(7, message).bytes(), sender, heard) == Verdict::accepted);
  CHECK(heard.body->way_left == message.body->way_left);
  CHECK(heard.body->rear.path_start == 1e18);
  CHECK(heard.body->request.rank == message.body->request.rank);
  CHECK(encode(7, heard).storage == encode(7, message).storage);

  const std::vector<std::function<void(BodyPart&)>> damages{[](BodyPart& body) { body.way_left.x() = NAN; },
                                                            [](BodyPart& body) { body.turn_left = HUGE_VAL; },
                                                            [](BodyPart& body) { body.rear.behind = NAN; },
                                                            [](BodyPart& body) { body.rear.path_start = HUGE_VAL; },
                                                            [](BodyPart& body) { body.request.lane[3][1] = NAN; },
                                                            [](BodyPart& body) { body.request.rank.since = never + 1; }};
  for (const auto& damage : damages) {
    Message damaged = message;
    damage(*damaged.body);
    CHECK(decode(encode(7, damaged).bytes(), sender, heard) != Verdict::accepted);
  }
}

TEST_CASE("a leader learns over a chain how far behind the last one is, and its path goes by that") {
  std::vector<Controller> chain;
  for (const double x : {0.0, -2.0, -4.0}) {
    chain.emplace_back(ControllerOptions{.id = chain.size(),
                                         .state = Eigen::Vector2d(x, 0),
                                         .offset = Eigen::Vector2d(x, 0),
                                         .rules = {.selection = Selection::lag},
                                         .range = 2.9,
                                         .max_speed = 0.5,
                                         .body = Body{1}});
  }
  chain[0].assign({1, 1, Eigen::Vector2d(0, 0)});
  auto now = 0ms;
  const auto pace_with_the_last_off_by = [&](double distance) {
    PathTime path;
    for (const auto end = now + 1s; now < end; now += 20ms) {
      path = chain[0].follow_path(now, 0s, 100s, 1);
      for (std::size_t index = 0; index < chain.size(); ++index) {
        const Eigen::Vector2d pose(-2.0 * static_cast<double>(index), index == 2 ? distance : 0);
        const Packet packet = chain[index].step(now, pose).packet;
        for (Controller& other : chain) other.receive(packet.bytes());
      }
    }
    CHECK(chain[0].behind() == doctest::Approx(distance).epsilon(0.02));
    return path.pace;
  };
  CHECK(pace_with_the_last_off_by(0) == 1);
  CHECK(pace_with_the_last_off_by(0.75) == doctest::Approx(0.5).epsilon(0.03));
  CHECK(pace_with_the_last_off_by(1.2) == 0);
  CHECK(pace_with_the_last_off_by(0.4) == 1);
  CHECK(chain[0].follow_path(now, 0s, 100s, 1).time.count() == doctest::Approx(2.5).epsilon(0.03));
  CHECK(chain[0].follow_path(now, now - 1s, 100s, 1).time == 1s);
}

}  // namespace
}  // namespace lento
