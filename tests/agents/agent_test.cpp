#include <array>

#include <doctest/doctest.h>

#include <lento/agents/agent.hpp>

namespace lento {
namespace {

Vector scalar(double value) { return Vector::Constant(1, value); }

/// From a source that a leader reaches.
Message word(Ticks time, double state, double lead = 0) {
  return {{.sent_at = time, .lead = lead, .contact = {time, Reach::reached}, .support = {time, Reach::reached}},
          scalar(state)};
}

std::vector<bool> kept_of(const Agent& agent) {
  std::vector<bool> kept;
  for (const Source& source : agent.sources()) kept.push_back(source.kept);
  return kept;
}

TEST_SUITE("agents") {
  TEST_CASE("one step follows the discrete and the continuous equation, with weights, gain, offset and signs") {
    AgentSettings rules{.selection = Selection::none, .step = 0.1, .self_weight = 2};
    double expected = 0;
    SUBCASE("discrete") { expected = 10 + (2 * 1 + 2 * 3 + 0.5 * -5 + 4 * 7) / (2 + 2.5 + 4); }
    SUBCASE("continuous") {
      rules.dynamics = Dynamics::continuous;
      expected = 11 + 0.1 * (2 * (3 - 1) + 0.5 * (-5 - 1) + 4 * (7 - 1));
    }
    Agent agent(rules, std::array{2.0, -0.5}, scalar(11), scalar(10));
    agent.assign({0, 4, scalar(7)});
    agent.receive(0, word(0, 3));
    agent.receive(1, word(0, 5));
    agent.step(0);
    CHECK(agent.state()[0] == doctest::Approx(expected).epsilon(1e-14));
    CHECK(agent.message().state[0] == doctest::Approx(expected - 10));
  }

  TEST_CASE("settings that cannot work are refused") {
    const std::array weights{1.0};
    CHECK_THROWS_AS(Agent({}, weights, Vector()), std::invalid_argument);
    CHECK_THROWS_AS(Agent({}, weights, scalar(NAN)), std::invalid_argument);
    CHECK_THROWS_AS(Agent({}, std::array{0.0}, scalar(0)), std::invalid_argument);
    CHECK_THROWS_AS(Agent({}, weights, scalar(0), Vector::Zero(2)), std::invalid_argument);
    Agent agent({.dynamics = Dynamics::continuous, .step = 0.6}, weights, scalar(0));
    CHECK_THROWS_AS(agent.assign({0, 1, scalar(0)}), std::invalid_argument);
  }

  TEST_CASE("a source is found by its id, in any order") {
    for (const auto& ids : {std::array<SenderId, 3>{2, 5, 9}, std::array<SenderId, 3>{9, 2, 5}}) {
      const Agent agent({}, std::array{1.0, 1.0, 1.0}, scalar(0), {}, ids);
      for (std::size_t slot = 0; slot < ids.size(); ++slot) CHECK(agent.slot_of(ids.at(slot)) == slot);
      for (const SenderId stranger : {0, 3, 10}) CHECK_FALSE(agent.slot_of(stranger));
    }
  }

  TEST_CASE("a slot that is reserved, but has no source, is refused by every call that takes one") {
    Agent agent({.timeout = 3, .sources_change = true}, {}, scalar(0));
    agent.reserve(4);
    REQUIRE(agent.admit(7, 1) == 0);
    CHECK_THROWS_AS(agent.receive(1, word(0, 1)), std::out_of_range);
    CHECK_THROWS_AS(agent.preselect(1, true), std::out_of_range);
    CHECK_THROWS_AS(static_cast<void>(agent.tempo(1)), std::out_of_range);
  }

  TEST_CASE("a repeated or overtaken message changes nothing") {
    Agent agent({.timeout = 10}, std::array{1.0}, scalar(0));
    CHECK(agent.receive(0, word(5, 2)));
    CHECK_FALSE(agent.receive(0, word(5, 8)));
    CHECK_FALSE(agent.receive(0, word(4, 8)));
    agent.step(6);
    CHECK(agent.state()[0] == 1);
  }

  TEST_CASE("probe keeps the sources that are ahead, and a tree the heaviest of them") {
    for (const bool tree : {false, true}) {
      Agent agent({.tree = tree}, std::array{1.0, 3.0, 9.0}, scalar(0));
      for (Ticks now = 0; now < 2; ++now) {
        agent.receive(0, word(now, 0, 2));
        agent.receive(1, word(now, 0, 1));
        agent.receive(2, word(now, 0, 0));
        agent.step(now);
        if (now == 0) CHECK(kept_of(agent) == std::vector{true, true, true});
      }
      CHECK(kept_of(agent) == std::vector{!tree, true, false});
    }
  }

  TEST_CASE("a silent source is no longer followed; with none left the agent holds still, keeps all, and resumes") {
    Agent agent({.selection = Selection::none, .timeout = 3}, std::array{1.0, 1.0}, scalar(0));
    agent.receive(0, word(0, 100));
    Ticks now = 0;
    for (; now < 60; ++now) {
      agent.receive(1, word(now, 1));
      agent.step(now);
    }
    CHECK(agent.state()[0] == doctest::Approx(1));
    CHECK(kept_of(agent) == std::vector{false, true});

    agent.receive(1, word(now, 5));
    for (; now < 70; ++now) agent.step(now);
    const double held = agent.state()[0];
    agent.step(now++);
    CHECK(agent.cut_off());
    CHECK(agent.state()[0] == held);
    CHECK(kept_of(agent) == std::vector{true, true});

    agent.receive(0, word(now, 100));
    agent.step(now);
    CHECK_FALSE(agent.cut_off());
    CHECK(agent.state()[0] > held);
  }

  TEST_CASE("a leader that hears of a newer epoch steps down, and an older assignment is ignored") {
    Agent agent({}, std::array{1.0}, scalar(0));
    agent.assign({1, 1, scalar(5)});
    Message newer = word(0, 0);
    newer.header.epoch = 2;
    agent.receive(0, newer);
    agent.assign({1, 1, scalar(5)});
    CHECK(agent.epoch() == 2);
    CHECK_FALSE(agent.leads());
  }

  TEST_CASE("the guard holds a follower back until a source that it chose has pruned") {
    Agent agent({.selection = Selection::tempo, .epsilon = 1e9}, std::array{1.0, 1.0}, scalar(0));
    const auto hear_and_step = [&](Ticks now, Reach chosen_source) {
      Message slow = word(now, 1);
      slow.header.speed = 1e-3;
      slow.header.support.reach = chosen_source;
      Message fast = word(now, 1);
      fast.header.speed = 1e3;
      agent.receive(0, slow);
      agent.receive(1, fast);
      agent.step(now);
    };
    for (Ticks now = 0; now < 3; ++now) hear_and_step(now, Reach::waiting);
    REQUIRE(agent.tempo_status() == TempoStatus::stopped);
    agent.allow_pruning();
    hear_and_step(3, Reach::waiting);
    CHECK(agent.held_back());
    CHECK(kept_of(agent) == std::vector{true, true});
    hear_and_step(4, Reach::reached);
    CHECK(kept_of(agent) == std::vector{true, false});
  }
}

}  // namespace
}  // namespace lento
