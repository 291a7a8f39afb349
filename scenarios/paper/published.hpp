#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <lento/runtime/network/network.hpp>

/// The networks and figures of "Structural Adaptivity of Directed Networks" by Pan, Shao, Mesbahi, Li and Xi.
namespace lento::paper {

using Names = std::vector<std::string>;

/// Each is "source→target", in order of source and then target.
using LinkNames = std::vector<std::string>;

struct Figure {
  Names leaders;
  std::vector<double> eigenvector;  ///< To four places. Empty if the paper gives none.
  LinkNames links;
};

[[nodiscard]] inline Network path3() { return make_network({{"1", "2"}, {"2", "1"}, {"2", "3"}, {"3", "2"}}); }

[[nodiscard]] inline Network g7() {
  Network network = make_network({{"1", "2"},
                                  {"1", "7"},
                                  {"2", "1"},
                                  {"2", "3"},
                                  {"3", "4"},
                                  {"3", "5"},
                                  {"4", "1"},
                                  {"4", "6"},
                                  {"5", "3"},
                                  {"6", "1"},
                                  {"6", "3"},
                                  {"6", "5"},
                                  {"7", "6"}});
  network.positions = {{0, 4}, {3, 5}, {5.5, 3.5}, {2.5, 2.5}, {5, 1}, {3, 0}, {0, 1}};
  return network;
}

[[nodiscard]] inline std::vector<Figure> path3_figures() {
  return {{{"1"}, {}, {"1→2", "2→3"}}, {{"2"}, {}, {"2→1", "2→3"}}};
}

[[nodiscard]] inline Figure continuous_figure() {
  return {
      {"1", "5"}, {0.3242, 0.3741, 0.3829, 0.4419, 0.2861, 0.4372, 0.3741}, {"1→2", "1→7", "2→3", "3→4", "5→3", "7→6"}};
}

[[nodiscard]] inline Figure discrete_figure() {
  return {{"1", "5"}, {0.3305, 0.3675, 0.3923, 0.4363, 0.2956, 0.4348, 0.3675}, continuous_figure().links};
}

/// As printed, with the 0.3005 that should be 0.3004 and the tied link 6→1 of the last one.
[[nodiscard]] inline std::vector<Figure> switching_figures() {
  return {{{"1"},
           {0.3005, 0.3314, 0.3976, 0.4385, 0.4203, 0.4038, 0.3314},
           {"1→2", "1→7", "2→3", "3→4", "3→5", "6→5", "7→6"}},
          {{"6"},
           {0.3836, 0.4256, 0.3625, 0.4021, 0.3407, 0.2853, 0.4256},
           {"1→2", "1→7", "3→4", "5→3", "6→1", "6→3", "6→5"}},
          {{"2", "7"},
           {0.4004, 0.2247, 0.3825, 0.4890, 0.4393, 0.4004, 0.2247},
           {"2→1", "2→3", "3→4", "3→5", "6→1", "6→5", "7→6"}}};
}

[[nodiscard]] inline std::vector<Figure> tree_figures() {
  return {{{"1"}, {}, {"1→2", "1→7", "2→3", "3→4", "6→5", "7→6"}},
          {{"6"}, {}, {"1→2", "1→7", "3→4", "5→3", "6→1", "6→5"}}};
}

[[nodiscard]] inline LinkNames link_names(const Network& network, const Mask& kept) {
  LinkNames names;
  for (const Link& link : network.graph.links()) {
    if (kept[network.graph.id_of(link)]) names.push_back(network.names[link.source] + "→" + network.names[link.target]);
  }
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace lento::paper
