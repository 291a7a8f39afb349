#include <set>

#include <fmt/format.h>

#include "runtime/analysis/troubles.hpp"

namespace lento {

const char* Trouble::state() const {
  constexpr std::array states{"crashed", "cut off from the leaders", "blocked by obstacles or the arena",
                              "jammed among the others"};
  return states.at(static_cast<std::size_t>(kind));
}

std::string Trouble::text(std::size_t most_names) const {
  const char* verb = agents.size() == 1 ? " is" : " are";
  return fmt::format("{}{} {}", agents_text(agents, most_names), kind == Kind::crashed ? "" : verb, state());
}

std::vector<Trouble> troubles_of(const PhaseSummary& phase) {
  using enum Trouble::Kind;
  std::vector<Trouble> troubles{{crashed, phase.crashed_agents},
                                {cut_off, phase.cut_off_agents},
                                {blocked, phase.blocked},
                                {jammed, phase.jammed}};
  std::set<std::string> named;
  for (Trouble& trouble : troubles) {
    std::erase_if(trouble.agents, [&](const std::string& name) { return named.contains(name); });
    named.insert(trouble.agents.begin(), trouble.agents.end());
  }
  std::erase_if(troubles, [](const Trouble& trouble) { return trouble.agents.empty(); });
  return troubles;
}

std::string agents_text(const std::vector<std::string>& names, std::size_t most_names) {
  return names.size() == 1 ? "agent " + names[0] : "agents " + list_some(names, most_names);
}

}  // namespace lento
