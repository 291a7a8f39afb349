#pragma once

#include <filesystem>

#include "runtime/analysis/report/chart.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/log/summary.hpp>

namespace lento {

struct SweepCase {
  std::vector<std::string> values;  ///< As typed, one for each varied key. Empty where this case did not vary it.
  std::uint64_t seed = 0;
  std::string folder;
  Summary summary;                   ///< Still `running` if the case has not been tried.
  std::vector<std::string> notes{};  ///< Those of its plan.
};

/// Summed over the phases, and infinite if one has not settled. Nothing unless the run is done and each phase can
/// settle.
[[nodiscard]] std::optional<double> total_settling(const Summary& summary);

/// Tidy: one row for each phase of each case that was tried, and one for a case that has no phases.
[[nodiscard]] std::string sweep_csv(std::span<const std::string> keys, std::span<const SweepCase> cases);

/// A row for each combination of the keys, with medians over its seeds.
[[nodiscard]] TextTable sweep_comparison(std::span<const std::string> keys, std::span<const SweepCase> cases);

/// Each note of the cases' plans and phases once, after the cases that it concerns unless those are all.
[[nodiscard]] std::vector<std::string> sweep_notes(std::span<const SweepCase> cases);
/// The same for their warnings.
[[nodiscard]] std::vector<std::string> sweep_warnings(std::span<const SweepCase> cases);

struct SweepTable {
  std::vector<std::string> keys;
  std::vector<SweepCase> cases;
};

/// Of each summary it reads only the status and the failure. Throws InputError.
[[nodiscard]] SweepTable read_sweep_table(const std::filesystem::path& folder);

/// The summary of a case that is done. Throws InputError.
[[nodiscard]] Summary read_case_summary(const std::filesystem::path& case_folder);

/// The cases of both tables under the keys of both, with the seeds of each combination in a row. A case of `later` that
/// was tried replaces one of `earlier` with the same values and seed.
[[nodiscard]] SweepTable merged(const SweepTable& earlier, const SweepTable& later);

/// Settling time, summed over the phases, against the first key: a dot for each seed, and a line through the medians
/// for each combination of the other keys.
[[nodiscard]] Chart sweep_chart(std::span<const std::string> keys, std::span<const SweepCase> cases);

}  // namespace lento
