#pragma once

#include <filesystem>

#include "runtime/analysis/report/chart.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/log/summary.hpp>

namespace lento {

struct SweepCase {
  std::vector<std::string> values;  ///< As typed, one for each varied key.
  std::uint64_t seed = 0;
  std::string folder;
  Summary summary;  ///< Still `running` if the case has not been tried.
};

/// Summed over the phases. Nothing unless the run is done and all of them settled.
[[nodiscard]] std::optional<double> total_settling(const Summary& summary);

/// Tidy: one row for each phase of each case that was tried, and one for a case that has no phases.
[[nodiscard]] std::string sweep_csv(std::span<const std::string> keys, std::span<const SweepCase> cases);

/// A row for each combination of the keys, with medians over its seeds.
[[nodiscard]] TextTable sweep_comparison(std::span<const std::string> keys, std::span<const SweepCase> cases);

struct StoredSweep {
  /// Throws InputError.
  explicit StoredSweep(const std::filesystem::path& folder);

  std::vector<std::string> keys;
  std::vector<SweepCase> cases;
};

/// Settling time, summed over the phases, against the first key: a dot for each seed, and a line through the medians
/// for each combination of the other keys.
[[nodiscard]] Chart sweep_chart(std::span<const std::string> keys, std::span<const SweepCase> cases);

}  // namespace lento
