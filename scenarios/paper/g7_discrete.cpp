#include "experiment.hpp"

int main(int count, char** words) {
  using namespace lento;
  return paper::run_program(count, words, "The paper's network G7 in discrete time, led by agents 1 and 5.",
                            [](const paper::Experiment& experiment) {
                              const Scenario scenario{.network = paper::g7(),
                                                      .leaders = {{.agents = {"1", "5"}, .input = {0.1}}},
                                                      .duration = 150,
                                                      .dynamics = Dynamics::discrete,
                                                      .record = {.tempo = {"3"}}};
                              experiment.run(scenario, {paper::discrete_figure()});
                              experiment.measure_tempos(scenario, "3", paper::discrete_figure());
                            });
}
