// A law of one's own: no source pulls harder than its weight, however far off it is.
#include <cstdio>

#include <lento/runtime/engine/simulation.hpp>
#include <lento/runtime/network/read_network.hpp>

lento::Vector saturating(const lento::Me& me) {
  lento::Vector pull = me.gain * (me.input - me.state).array().tanh();
  for (const lento::Me::Source& source : me.sources) {
    if (source.kept) pull.array() += source.weight * (source.state - me.state).array().tanh();
  }
  return 0.2 * pull;
}

int main(int /*count*/, char** words) {
  lento::Simulation simulation({.network = lento::read_network(words[1]).network,
                                .leaders = {{.agents = {"1"}, .input = {10}}},
                                .selection = lento::Selection::lag,
                                .own = {.law = saturating}});
  while (simulation.states().minCoeff() < 9.99) simulation.step();
  std::printf("all are within 0.01 after %g rounds\n", simulation.time());
}
