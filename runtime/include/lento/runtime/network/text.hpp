#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lento {

[[nodiscard]] inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
[[nodiscard]] inline bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
[[nodiscard]] inline bool is_control(char letter) {
  return static_cast<unsigned char>(letter) < 0x20 || letter == 0x7F;
}

/// Without the spaces, no-break spaces and zero-width marks at either end.
[[nodiscard]] std::string_view trim(std::string_view text);

/// In UTF-8, where a letter may take several bytes.
[[nodiscard]] std::size_t count_letters(std::string_view text);
[[nodiscard]] std::string_view first_letters(std::string_view text, std::size_t count);

/// ASCII letters only.
[[nodiscard]] std::string lowercase(std::string_view text);

/// A whole decimal number, including nan and inf, whatever the locale.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// Digits only.
[[nodiscard]] std::optional<std::uint64_t> parse_count(std::string_view text);

/// Numbers by value and before all other names; among those, robot2 before robot10.
[[nodiscard]] bool name_less(std::string_view left, std::string_view right);

/// Whether `text` is digits without a leading zero.
[[nodiscard]] bool is_plain_integer(std::string_view text);

/// #N/A, #REF! and the like, which a failed formula leaves in its cell.
[[nodiscard]] bool starts_with_spreadsheet_error(std::string_view text);

/// A name as a CSV cell that a spreadsheet shows as text: one that would be a formula gets a leading apostrophe.
[[nodiscard]] std::string csv_cell(std::string_view name);

/// Undoes the apostrophe of `csv_cell`.
[[nodiscard]] std::string_view without_formula_guard(std::string_view cell);

}  // namespace lento
