#include "experiment.hpp"

int main(int count, char** words) {
  using namespace lento;
  return paper::run_program(count, words, "The paper's leader switching on G7: agent 1, then 6, then 2 and 7.",
                            [](const paper::Experiment& experiment) {
                              const std::vector<Phase> phases{{.at = 0, .agents = {"1"}, .input = {0.1}},
                                                              {.at = 50, .agents = {"6"}, .input = {0.9}},
                                                              {.at = 100, .agents = {"2", "7"}, .input = {0.1}}};
                              experiment.run({.network = paper::g7(),
                                              .leaders = phases,
                                              .duration = 150,
                                              .dynamics = Dynamics::continuous,
                                              .record = {.tempo = {"3"}}},
                                             paper::switching_figures());
                              paper::Experiment::remark(
                                  "The paper prints 0.3005 for 0.3004. With leaders 2 and 7, agents 1 and 6 tie "
                                  "exactly:\nits definition drops 6→1, though its figure draws it.");
                            });
}
