#include <caf/all.hpp>

#include "tests/benchmarks/bare_actors.hpp"

namespace lento::bench {
namespace {

using BareHandle = caf::typed_actor<caf::reacts_to<double>, caf::reacts_to<bool>>;

/// It does not even tell rounds apart: it sends whenever it has received as many messages as it has sources.
class BareActor final : public BareHandle::base {
 public:
  BareActor(caf::actor_config& config, const std::vector<BareHandle>* listeners, std::size_t sources, int rounds)
      : BareHandle::base(config), listeners_(listeners), sources_(sources), rounds_left_(rounds) {}

  behavior_type make_behavior() override {
    return {[this](double value) {
              sum_ += value;
              if (++received_ % sources_ == 0) next_round();
            },
            [this](bool /*start*/) { next_round(); }};
  }

 private:
  void next_round() {
    if (rounds_left_-- == 0) return quit();
    for (const BareHandle& listener : *listeners_) send(listener, sum_ / static_cast<double>(received_ + 1));
  }

  const std::vector<BareHandle>* listeners_;
  std::size_t sources_;
  std::size_t received_ = 0;
  int rounds_left_;
  double sum_ = 1;
};

}  // namespace

void run_bare_actors(const Graph& graph, int rounds, unsigned threads) {
  caf::actor_system_config config;
  config.set("scheduler.policy", caf::atom("sharing"));
  config.set("scheduler.max-threads", threads);
  caf::actor_system system(config);
  std::vector<std::vector<BareHandle>> listeners(graph.agents());
  std::vector<BareHandle> actors;
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    actors.push_back(
        system.spawn<BareActor, caf::lazy_init>(&listeners[agent], graph.links_into(agent).size(), rounds));
  }
  for (const Link& link : graph.links()) listeners[link.source].push_back(actors[link.target]);
  for (const BareHandle& actor : actors) caf::anon_send(actor, true);
  system.await_all_actors_done();
}

}  // namespace lento::bench
