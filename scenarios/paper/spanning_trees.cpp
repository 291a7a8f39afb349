#include "experiment.hpp"

int main(int count, char** words) {
  using namespace lento;
  return paper::run_program(count, words, "The paper's spanning trees of G7, rooted at agent 1 and then at agent 6.",
                            [](const paper::Experiment& experiment) {
                              const std::vector<Phase> phases{{.at = 0, .agents = {"1"}, .input = {0.1}},
                                                              {.at = 50, .agents = {"6"}, .input = {0.9}}};
                              experiment.run({.network = paper::g7(),
                                              .leaders = phases,
                                              .duration = 100,
                                              .dynamics = Dynamics::continuous,
                                              .tree = true},
                                             paper::tree_figures());
                              paper::Experiment::remark(
                                  "Algorithm 2 leaves the choice among selected sources open: agent 5 may keep 3 or 6 "
                                  "in the\nfirst tree, and agent 3 may keep 5 or 6 in the second.");
                            });
}
