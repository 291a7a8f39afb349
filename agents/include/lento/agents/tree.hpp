#pragma once

#include <lento/agents/source.hpp>

namespace lento {

/// Algorithm 2's choice: the heaviest source that `is_safe` accepts, the first of them on a tie. Null if there is none.
template <class Predicate>
[[nodiscard]] const Source* choose_parent(Sources sources, Predicate is_safe) {
  const Source* parent = nullptr;
  for (const Source& source : sources) {
    if (is_safe(source) && (parent == nullptr || source.strength() > parent->strength())) parent = &source;
  }
  return parent;
}

inline void keep_only(Sources sources, const Source* parent) {
  for (Source& source : sources) source.kept = &source == parent;
}

}  // namespace lento
