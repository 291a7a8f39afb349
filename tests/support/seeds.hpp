#pragma once

#include <cstdint>
#include <functional>
#include <iostream>
#include <span>
#include <string>

namespace lento::test {

/// The seeds of a simulation, from the words [COUNT [FIRST_SEED]].
struct Seeds {
  explicit Seeds(std::span<char*> words)
      : count(!words.empty() ? std::strtoull(words[0], nullptr, 10) : 2000),
        first(words.size() > 1 ? std::strtoull(words[1], nullptr, 10) : 1) {}

  /// `simulate` throws if a seed fails. Returns the exit code.
  int run(const std::string& command, const std::function<void(std::uint64_t)>& simulate) const {
    constexpr std::uint64_t most_told = 100;
    std::uint64_t failed = 0;
    for (std::uint64_t seed = first; seed < first + count; ++seed) {
      try {
        simulate(seed);
      } catch (const std::exception& error) {
        if (++failed <= most_told)
          std::cout << "seed " << seed << ": " << error.what() << "; replay with " << command << " 1 " << seed
                    << std::endl;
      }
    }
    std::cout << failed << " of " << count << " seeds failed\n";
    return failed == 0 && count > 0 ? 0 : 1;
  }

  std::uint64_t count;
  std::uint64_t first;
};

}  // namespace lento::test
