#pragma once

#include "runtime/engine/loop.hpp"
#include "tests/support/random_networks.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento::test {

/// A Simulation's loop, with what the plan says is the case beside it.
class World {
 public:
  /// What a scenario cannot ask for.
  struct Quirks {
    double repeat = 0;                ///< The chance that a letter comes again in the next step.
    Step late_orders_from = endless;  ///< Later switches reach each agent within 40 steps, and some followers never.
  };

  World(Scenario scenario, const Quirks& quirks, Random dice);

  /// Throws if the log differs from what the agents did.
  void step();

  [[nodiscard]] const Agent& agent(AgentId id) const { return loop_.hosts()[id].agent(); }
  [[nodiscard]] const Eigen::MatrixXd& states() const { return loop_.states(); }
  [[nodiscard]] const PlannedPhase& phase() const { return *phase_at(plan.phases, now - 1); }
  [[nodiscard]] const RunSettings& settings() const { return loop_.hosts()[0].settings(); }
  [[nodiscard]] Summary finish() { return loop_.supervisor().recorder().finish(Status::interrupted); }
  /// With the offsets that have been handed out.
  [[nodiscard]] const Order& order() { return loop_.supervisor().timetable().at(now); }
  [[nodiscard]] Mask kept_links() const;
  /// By running leaders, over those of `links` that work.
  [[nodiscard]] Mask reached_over(Mask links) const;

  const Plan plan;
  const Outgoing outgoing;
  Condition condition;
  Step now = 0;

 private:
  struct Told {
    Step late_until = 0;
    Order order{};  ///< What it follows till then.
  };

  void play_plan();
  void check_log();

  Quirks quirks_;
  Random random_;
  Loop loop_;
  std::vector<Told> told_;
};

/// Has half of all runs with free timing send only news. It takes no draw from those that make the rest of a scenario.
void maybe_send_only_news(Scenario& scenario, std::uint32_t most_steps, double most_within);

/// One seed of agents that move. Throws if it fails.
void simulate_swarm(std::uint64_t seed, bool must_arrive);
/// One seed of a formation that crosses a floor.
void simulate_floor(std::uint64_t seed);

inline void require(bool holds, const World& world, const char* what) {
  if (!holds) throw std::runtime_error(std::string(what) + " at step " + std::to_string(world.now));
}

}  // namespace lento::test
