#pragma once

#include "tests/support/random_networks.hpp"
#include <lento/agents/agent.hpp>
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento::test {

/// Pure agents on a radio that loses, delays, repeats and reorders, with no actors in between.
struct World {
  struct Radio {
    double loss = 0;
    double repeat = 0;
    double skip = 0;
    std::uint32_t most_delay = 0;
  };
  struct InFlight {
    Ticks due;
    LinkId link;
    Message message;
  };

  World(Graph links, const Rules& shared, Radio faults, Random dice);

  /// Announces new leaders. Each agent is told within `spread` steps; if that is not 0, some followers never are.
  void switch_leaders(std::vector<AgentId> chosen, std::uint32_t spread);
  void restart(AgentId agent);
  void step();

  [[nodiscard]] Mask kept_links() const;
  [[nodiscard]] Mask reached_over(Mask links) const;

  Graph graph;
  Outgoing outgoing;
  Rules rules;
  Radio radio;
  Random random;
  std::vector<Agent> agents;
  Mask running;
  Mask intact;
  Ticks now = 0;
  std::vector<AgentId> leaders;
  double input = 0;

 private:
  [[nodiscard]] Agent fresh_agent(AgentId agent, const Vector& state) const;
  void tell(AgentId agent);
  void send(AgentId agent);

  Epoch epoch_ = 0;
  Mask selected_;
  std::vector<Ticks> told_at_;
  std::vector<InFlight> in_flight_;
};

}  // namespace lento::test
