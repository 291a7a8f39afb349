#include <algorithm>

#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

void put_phase(std::vector<Phase>& phases, Phase phase) {
  const auto next =
      std::partition_point(phases.begin(), phases.end(), [&](const Phase& other) { return other.at < phase.at; });
  if (next != phases.end() && next->at == phase.at) {
    *next = std::move(phase);
  } else {
    phases.insert(next, std::move(phase));
  }
}

Place Places::of(std::string path) const {
  while (true) {
    if (const auto found = by_path.find(path); found != by_path.end()) return found->second;
    if (path.empty()) return {};
    const std::size_t dot = path.rfind('.');
    path.resize(dot == std::string::npos ? 0 : dot);
  }
}

}  // namespace lento
