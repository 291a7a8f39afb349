#pragma once

#include "runtime/engine/supervisor.hpp"
#include "tests/support/random_networks.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento::test {

/// Carries the engine in a plain loop, where actors would.
class World {
 public:
  /// What a scenario cannot ask for.
  struct Quirks {
    Step block_steps = 8;
    double repeat = 0;                ///< The chance that a letter comes again in the next step.
    Step late_orders_from = endless;  ///< Later switches reach each agent within 40 steps, and some followers never.
  };

  World(Scenario scenario, const Quirks& quirks, Random dice);

  /// Throws if the engine holds the agents up, or its log differs from what they did.
  void step();

  [[nodiscard]] const Agent& agent(AgentId id) const { return hosts_[id].agent(); }
  [[nodiscard]] const PlannedPhase& phase() const { return *phase_at(plan.phases, now - 1); }
  [[nodiscard]] const RunSettings& settings() const { return supervisor_.settings(); }
  [[nodiscard]] Summary finish() { return supervisor_.recorder().finish(Status::interrupted); }
  [[nodiscard]] Mask kept_links() const;
  /// By running leaders, over those of `links` that work.
  [[nodiscard]] Mask reached_over(Mask links) const;

  const Plan plan;
  const Outgoing outgoing;
  Condition condition;  ///< Its `kept` is what the log has told.
  Step now = 0;

 private:
  struct Told {
    Step late_until = 0;
    Order order{};  ///< What it follows till then.
  };

  void play_plan();
  void send(AgentId agent, const SharedMessage& message);
  void readdress();
  void record_block();
  void take(Grant grant);
  [[nodiscard]] bool log_has_its_links();

  Quirks quirks_;
  Random random_;
  Supervisor supervisor_;
  Grant grant_;
  std::vector<Host> hosts_;
  std::vector<Told> told_;
  std::vector<std::vector<Letter>> letters_;  ///< By listener.
  std::vector<std::vector<AgentId>> listeners_;
  std::map<Step, std::vector<Audience>> audiences_;  ///< By the step from which they hold.
  std::optional<LogBlock> block_;
};

/// One seed of agents that move. Throws if it fails.
void simulate_swarm(std::uint64_t seed);

inline void require(bool holds, const World& world, const char* what) {
  if (!holds) throw std::runtime_error(std::string(what) + " at step " + std::to_string(world.now));
}

}  // namespace lento::test
