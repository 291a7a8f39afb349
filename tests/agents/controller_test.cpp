#include <array>

#include <doctest/doctest.h>

#include <lento/agents/controller.hpp>

namespace lento {
namespace {

using namespace std::chrono_literals;

Message sample_message() {
  return {{7, 1.5, 1e-310, {6, Reach::reached}, {never, Reach::lost}, 0x01020304}, Eigen::Vector2d(-0.0, 1e100)};
}

TEST_SUITE("agents") {
  TEST_CASE("the encoding has a fixed little-endian layout and keeps every bit") {
    const Packet packet = encode(0x1122334455667788, sample_message());
    REQUIRE(packet.size == 74);
    const std::array<int, 17> start{'L', 'N', 1, 2, 4, 3, 2, 1, 0x88, 0x77, 0x66, 0x55, 0x44, 0x33, 0x22, 0x11, 7};
    for (std::size_t i = 0; i < start.size(); ++i) CHECK(std::to_integer<int>(packet.storage.at(i)) == start.at(i));
    SenderId sender = 0;
    Message decoded;
    REQUIRE(decode(packet.bytes(), sender, decoded) == Verdict::accepted);
    CHECK(encode(sender, decoded).storage == packet.storage);
    CHECK(decoded.header.speed == 1e-310);
    CHECK(std::signbit(decoded.state[0]));
  }

  TEST_CASE("short, foreign, non-finite and unknown messages are rejected and counted") {
    Controller controller({.id = 1, .sources = {{2}}, .state = Vector::Zero(2)});
    const Packet good = encode(2, sample_message());
    for (std::size_t size = 0; size < good.size; ++size) controller.receive(good.bytes().first(size));
    CHECK(controller.count(Verdict::too_short) == good.size);

    for (const std::size_t at : {0, 2, 3, 56}) {  // The magic, the version, the dimension, a reach.
      Packet altered = good;
      altered.storage.at(at) = std::byte{0x7F};
      controller.receive(altered.bytes());
    }
    controller.receive(encode(2, {{}, Vector::Zero(3)}).bytes());
    CHECK(controller.count(Verdict::foreign) == 5);

    for (const double bad : {std::nan(""), HUGE_VAL}) {
      controller.receive(encode(2, {{}, Vector::Constant(2, bad)}).bytes());
      controller.receive(encode(2, {{.lead = bad}, Vector::Zero(2)}).bytes());
    }
    CHECK(controller.count(Verdict::not_finite) == 4);
    CHECK(controller.receive(encode(3, sample_message()).bytes()) == Verdict::unknown_sender);
    CHECK(controller.step(0s).velocity.isZero());
    CHECK(controller.receive(good.bytes()) == Verdict::accepted);
    CHECK(controller.receive(good.bytes()) == Verdict::stale);
  }

  TEST_CASE("whatever epoch one packet has, the leader stays or can lead again") {
    for (Epoch missing = 0; missing < 0xF000'0000; missing += missing / 4 + 1) {
      Controller leader({.id = 1, .sources = {{2}}, .state = Vector::Zero(1)});
      leader.assign({1, 1, Vector::Ones(1)});
      const Verdict verdict = leader.receive(encode(2, {{.epoch = ~missing}, Vector::Zero(1)}).bytes());
      REQUIRE((verdict == Verdict::foreign) == leader.agent().leads());
      leader.assign({leader.epoch() + 1, 1, Vector::Ones(1)});
      Controller follower({.id = 2, .sources = {{1}}, .state = Vector::Zero(1)});
      follower.receive(leader.step(0s).packet.bytes());
      follower.step(0s);
      REQUIRE((leader.agent().leads() && follower.agent().reached()));
    }
  }

  TEST_CASE("robots that hear one another but no leader stand still") {
    Controller one({.id = 1, .sources = {{2}}, .state = Vector::Zero(2)});
    Controller other({.id = 2, .sources = {{1}}, .state = Vector::Zero(2)});
    for (auto now = 0ms; now < 200ms; now += 20ms) {
      CHECK(one.receive(other.step(now, Eigen::Vector2d(5, 5)).packet.bytes()) == Verdict::accepted);
      const Command& command = one.step(now, Eigen::Vector2d(0, 0));
      CHECK(command.velocity.isZero());
      other.receive(command.packet.bytes());
    }
  }

  TEST_CASE("a measured state gives the model's velocity, and is what the listeners hear") {
    Controller controller({.id = 1, .state = Vector::Zero(2), .offset = Eigen::Vector2d(1, 0)});
    controller.assign({0, 2, Eigen::Vector2d(4, 4)});
    const Command& command = controller.step(0s, Eigen::Vector2d(3, 5));
    CHECK(command.velocity.isApprox(Eigen::Vector2d(4, -2)));
    SenderId sender = 0;
    Message sent;
    REQUIRE(decode(command.packet.bytes(), sender, sent) == Verdict::accepted);
    CHECK(sent.state == Eigen::Vector2d(2, 5));
  }
}

}  // namespace
}  // namespace lento
