
#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

Place Places::of(std::string path) const {
  while (true) {
    if (const auto found = by_path.find(path); found != by_path.end()) return found->second;
    if (path.empty()) return {};
    const std::size_t dot = path.rfind('.');
    path.resize(dot == std::string::npos ? 0 : dot);
  }
}

}  // namespace lento
