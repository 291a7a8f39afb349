#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lento {

/// What a known column or attribute name stands for.
enum class Meaning : std::uint8_t {
  source,
  target,
  weight,
  agent,
  time,
  turn,
};

struct EndColumns {
  std::size_t source = 0;
  std::size_t target = 1;
};

/// Whether `word` is among `words`, which have spaces between them.
[[nodiscard]] bool is_one_of(std::string_view word, std::string_view words);

/// In lower case: `fromNode_id (s)` has from, node, id and s.
[[nodiscard]] std::vector<std::string> words_in_name(std::string_view name);

/// Whether the name, or a word in it, is among `words`.
[[nodiscard]] bool has_word(std::string_view name, std::string_view words);

inline constexpr std::string_view geographic_words = "lat lon lng latitude longitude";

/// The columns of a link's two ends, by known names or by a pair such as from_bus and to_bus, or node1 and node2.
[[nodiscard]] std::optional<EndColumns> find_ends(std::span<const std::string_view> names);

/// Whether a column of that name only numbers the rows, as pandas' index or Gephi's Id does.
[[nodiscard]] bool names_row_numbers(std::string_view name);

/// In lower case, without punctuation or a unit in brackets.
[[nodiscard]] std::string plain_name(std::string_view name);

/// Of x, y, z or x0, x1…, also as `pos_x`, `tx` or `odom/pose/position/x`, but not of a velocity or an orientation.
[[nodiscard]] std::optional<std::size_t> axis_called(std::string_view name);

/// In any letter case.
[[nodiscard]] std::optional<std::size_t> column_named(std::span<const std::string_view> header, std::string_view name);

/// Var1, Var2… or V1, V2…: what MATLAB, R and others call columns that have no names.
[[nodiscard]] bool are_serial_names(std::span<const std::string_view> names);

/// The index of the name that most surely has this meaning.
[[nodiscard]] std::optional<std::size_t> find_name(std::span<const std::string_view> names, Meaning meaning);

}  // namespace lento
