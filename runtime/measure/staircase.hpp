#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// A step at which an agent was outside the tolerance.
struct Outside {
  Step step = -1;
  std::uint64_t link_changes = 0;  ///< How many there had been when the next step began.
  bool is_certain = true;          ///< Otherwise it may have been an earlier one, but no later one.
};

/// The samples of one number that no later one reaches: the only ones that can be the last above any limit.
/// Its owner lends it the room for them.
class Staircase {
 public:
  /// Several that were merged fall from `value` to `least`, and `step` is the last one's.
  struct Sample {
    Step step;
    std::uint64_t link_changes;
    double value;
    double least;
  };

  /// It grows from `first` on, in the `direction` 1 or -1.
  Staircase(Sample* first, int direction) : first_(first), direction_(direction) {}

  void add(Step step, std::uint64_t link_changes, double value, double tolerance);
  /// Merges the samples above `resting + tolerance`, and those below. That leaves two at most.
  void thin(double resting, double tolerance);
  [[nodiscard]] Outside last_above(double resting, double tolerance) const;
  [[nodiscard]] int size() const { return size_; }

 private:
  [[nodiscard]] Sample& at(int index) const { return first_[direction_ * index]; }

  Sample* first_;
  int direction_;
  int size_ = 0;
};

}  // namespace lento
