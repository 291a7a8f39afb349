#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace lento {

/// Where a value came from: a file and line, or an option.
struct Place {
  std::string file;
  std::size_t line = 0;  ///< From 1; 0 if the whole file is meant.
};

/// Input that cannot be used. It reads `file:line: value, rule; remedy`.
class InputError : public std::runtime_error {
 public:
  InputError(const Place& place, std::string_view problem, std::string_view remedy);
};

/// A user's text for a message: in quotes, shortened, and without control characters.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// "a, b, c and 7 more"
[[nodiscard]] std::string list_some(std::span<const std::string> items, std::size_t most = 5);

/// "did you mean 'x'? " if one of `known` is a likely spelling of `word`, else nothing.
[[nodiscard]] std::string suggest(std::string_view word, std::span<const std::string> known);

}  // namespace lento
