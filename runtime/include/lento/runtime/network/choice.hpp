#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <lento/runtime/network/input_error.hpp>
#include <lento/runtime/network/text.hpp>

namespace lento {

/// The words for an enum in files and options. Specialize it with `names`, in the order of the enumerators.
template <class Enum>
struct Choices;

template <class Enum>
[[nodiscard]] std::string_view name_of(Enum value) {
  return Choices<Enum>::names.at(static_cast<std::size_t>(value));
}

/// Takes any letter case. `key` is what the error calls the setting.
template <class Enum>
[[nodiscard]] Enum parse_choice(std::string_view text, std::string_view key, const Place& place) {
  const std::vector<std::string> names(Choices<Enum>::names.begin(), Choices<Enum>::names.end());
  const std::string typed = lowercase(trim(text));
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (names[index] == typed) return static_cast<Enum>(index);
  }
  throw InputError(place, std::string(key) + ": " + in_quotes(text) + " is not a choice",
                   suggest(typed, names) + "use one of " + list_some(names, names.size()));
}

}  // namespace lento
