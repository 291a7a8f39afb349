#pragma once

#include <stdexcept>

namespace lento {

/// Throws std::invalid_argument with `rule` as its text.
inline void require_argument(bool holds, const char* rule) {
  if (!holds) throw std::invalid_argument(rule);
}

}  // namespace lento
