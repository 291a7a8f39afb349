#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace lento {

/// What a known column or attribute name stands for.
enum class Meaning : std::uint8_t {
  source,
  target,
  weight,
  no_weight,  ///< Often numeric, but never a weight: ids, times.
};

/// In lower case, without punctuation or a unit in brackets.
[[nodiscard]] std::string plain_name(std::string_view name);

/// In any letter case.
[[nodiscard]] std::optional<std::size_t> column_named(std::span<const std::string_view> header, std::string_view name);

/// Var1, Var2… or V1, V2…: what MATLAB, R and others call columns that have no names.
[[nodiscard]] bool are_serial_names(std::span<const std::string_view> names);

/// The index of the name that most surely has this meaning.
[[nodiscard]] std::optional<std::size_t> find_name(std::span<const std::string_view> names, Meaning meaning);

}  // namespace lento
