// A rule of one's own: keep the sources that are fewer links from a leader.
#include <cstdio>

#include <lento/runtime/engine/simulation.hpp>
#include <lento/runtime/network/read_network.hpp>

void fewest_hops(lento::Me& me) {
  me.value = me.leads ? 1 : 0;  // The links to the input. 0 while they are unknown.
  for (const lento::Me::Source& source : me.sources) {
    if (source.value > 0 && (me.value == 0 || source.value + 1 < me.value)) me.value = source.value + 1;
  }
  for (lento::Me::Source& source : me.sources) source.wanted = source.value > 0 && source.value < me.value;
}

int main(int /*count*/, char** words) {
  lento::Simulation simulation({.network = lento::read_network(words[1]).network,
                                .leaders = {{.agents = {"1"}, .input = {1}}},
                                .duration = 200,
                                .own = {.rule = fewest_hops}});
  const lento::PhaseSummary phase = simulation.run().phases[0];
  std::printf("%zu links kept, settled in %g rounds\n", simulation.kept_links().size(),
              phase.settling_time.value_or(-1));
}
