#include "experiment.hpp"

int main(int count, char** words) {
  using namespace lento;
  return paper::run_program(count, words, "The paper's three-agent path, led by agent 1 and then by agent 2.",
                            [](const paper::Experiment& experiment) {
                              experiment.run({.network = paper::path3(),
                                              .leaders = {{.at = 0, .agents = {"1"}, .input = {0.1}},
                                                          {.at = 50, .agents = {"2"}, .input = {0.9}}},
                                              .duration = 100},
                                             paper::path3_figures());
                            });
}
