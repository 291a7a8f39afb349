// Links and Estimator, each without the rest of an agent.
#include <array>
#include <random>
#include <set>

#include <doctest/doctest.h>

#include <lento/agents/detail/estimator.hpp>

namespace lento::detail {
namespace {

Header led_at(Ticks time) { return {.sent_at = time, .contact = {time, Reach::reached}}; }

TEST_SUITE("agents") {
  TEST_CASE("however sources come and go, each keeps a column of its own within the capacity") {
    std::mt19937 dice(1);  // NOLINT(bugprone-random-generator-seed)
    Links links({.timeout = 2, .sources_change = true}, {}, {});
    links.reserve(6);
    std::array<std::uint32_t, 12> columns{};
    for (Ticks now = 0; now < 500; ++now) {
      for (int count = 0; count < 3; ++count) {
        const SenderId id = dice() % columns.size();
        const bool is_new = !links.slot_of(id);
        const std::optional<std::size_t> slot = links.admit(id, 1);
        if (slot) links.receive(*slot, led_at(now));
        if (slot && is_new) columns.at(id) = links.sources()[*slot].column;
      }
      links.listen(now);
      std::set<std::uint32_t> taken;
      for (const Source& source : links.sources()) {
        REQUIRE((source.column == columns.at(source.id) && source.column < links.capacity()));
        REQUIRE(taken.insert(source.column).second);
      }
    }
    CHECK(Links(links).capacity() == 6);
  }

  TEST_CASE("the law takes a whole estimate, and a negative weight reverses all of it but the turn") {
    Links links({.timeout = 9}, std::array{-1.0}, {});
    Estimator estimator(Eigen::Vector2d(1, 1), Eigen::Vector2d(1, 0), 1);
    estimator.carry_rates(2);
    const BodyPart body{.rate = {2, 0, 0}, .turn = 6, .turn_rate = 1};
    links.receive(0, led_at(0));
    estimator.hear(links.sources()[0], std::array{4.0, 1.0}, &body);
    estimator.bring_up_to(3, links, 1, 9);  // The message held for step 1.
    const Estimate change = estimator.change(links);
    CHECK(change.value == Eigen::Vector2d(-4, -1));
    CHECK(change.rate == Eigen::Vector2d(-1, 0));
    CHECK(change.turn == Eigen::Vector2d(3, 0.5));
    CHECK(estimator.advance(change) == Eigen::Vector2d(-4, 0));
    CHECK(estimator.own().turn == Eigen::Vector2d(5.5, 0.5));
  }
}

}  // namespace
}  // namespace lento::detail
