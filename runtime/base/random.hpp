#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <numbers>

namespace lento {

/// What a draw is for, so that no two uses of one seed share numbers.
enum class Purpose : std::uint8_t {
  network,
  initial_state,
  loss,
  skip,
  layout,
  pattern,
  pose,
  link_noise,
  process_noise,
  input_noise
};

/// SplitMix64, keyed by a seed and any indices. Unlike <random>'s distributions it gives the same numbers everywhere,
/// and a draw for (link, step) does not depend on the order in which threads ask.
class Random {
 public:
  Random(std::uint64_t seed, Purpose purpose, std::initializer_list<std::uint64_t> keys = {}) : state_(seed) {
    state_ = bits() ^ static_cast<std::uint64_t>(purpose);
    for (const std::uint64_t key : keys) state_ = bits() ^ key;
  }

  std::uint64_t bits() {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBU;
    return mixed ^ (mixed >> 31U);
  }

  /// In [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }

  /// Of mean 0 and deviation 1, after Box and Muller.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  /// In [0, count).
  std::uint32_t below(std::uint64_t count) { return static_cast<std::uint32_t>(bits() % count); }

 private:
  std::uint64_t state_;
};

}  // namespace lento
