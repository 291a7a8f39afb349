#include "runtime/measure/staircase.hpp"

namespace lento {

void Staircase::add(Step step, std::uint64_t link_changes, double value, double tolerance) {
  if (size_ > 0) at(size_ - 1).link_changes = link_changes;
  while (size_ > 0 && at(size_ - 1).value <= value) --size_;
  // Of two samples more than 2 · tolerance apart, one is outside wherever the resting state is. Older ones can go.
  if (const int middle = size_ / 2; middle > 0 && at(middle).least - value > 3 * tolerance) {
    size_ -= middle;
    for (int index = 0; index < size_; ++index) at(index) = at(middle + index);
  }
  at(size_++) = {step, link_changes, value, value};
}

void Staircase::thin(double resting, double tolerance) {
  const auto is_above = [&](double value) { return value - resting > tolerance; };
  int kept = 0;
  for (int index = 0; index < size_; ++index) {
    Sample sample = at(index);
    if (kept > 0 && is_above(at(kept - 1).value) == is_above(sample.value)) sample.value = at(--kept).value;
    at(kept++) = sample;
  }
  size_ = kept;
}

Outside Staircase::last_above(double resting, double tolerance) const {
  for (int index = size_ - 1; index >= 0; --index) {
    const Sample& sample = at(index);
    if (sample.value - resting > tolerance)
      return {sample.step, sample.link_changes, sample.least - resting > tolerance};
  }
  return {};
}

}  // namespace lento
