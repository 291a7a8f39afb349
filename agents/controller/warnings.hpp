#pragma once

#include <lento/agents/controller.hpp>

namespace lento::detail {

/// What a Controller has noticed, so that each thing is said once and not in every step.
class Warnings {
 public:
  void note(const Warning& warning, Ticks now);
  /// One that has not been said yet.
  [[nodiscard]] std::optional<Warning> take_new();

 private:
  struct Entry {
    std::optional<Warning> unsaid;
    Ticks noticed_at = never;
  };

  std::array<Entry, static_cast<std::size_t>(Warning::Kind::clock) + 1> by_kind_{};
};

}  // namespace lento::detail
