#pragma once

#include <optional>
#include <string>
#include <vector>

#include <lento/runtime/log/summary.hpp>
#include <lento/runtime/scenario/plan.hpp>

/// Figures as people read them.
namespace lento {

/// 24,138
[[nodiscard]] std::string grouped(std::uint64_t count);

[[nodiscard]] double to_digits(double number, int digits);

/// To `digits` significant ones: 210,000 or 0.0123.
[[nodiscard]] std::string rounded(double number, int digits = 3);

/// "33 rounds" or "12.5 s"
[[nodiscard]] std::string time_text(double time, Dynamics dynamics);

/// With enough digits to show its distance from 1.
[[nodiscard]] std::string eigenvalue_text(const std::optional<double>& eigenvalue);

/// "7 agents, 13 links; discrete dynamics, selection probe, timing rounds"
[[nodiscard]] std::string setup_text(const Plan& plan);

using TextTable = std::vector<std::vector<std::string>>;

/// Columns padded to line up on a terminal.
[[nodiscard]] std::string aligned(const TextTable& rows);

/// A header, and a row for each phase.
[[nodiscard]] TextTable phase_table(const Summary& summary, Dynamics dynamics);

/// What the table cannot say: each phase's notes and mishaps, and how well a live run kept time.
[[nodiscard]] std::vector<std::string> remarks(const Summary& summary);

/// Those remarks that bear on whether to trust the result. The others only give a figure.
[[nodiscard]] std::vector<std::string> cautions(const Summary& summary);

/// The table, the remarks and the warnings, for a terminal.
[[nodiscard]] std::string summary_text(const Summary& summary, Dynamics dynamics);

}  // namespace lento
