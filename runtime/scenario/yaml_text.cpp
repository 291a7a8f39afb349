#include <algorithm>
#include <charconv>
#include <optional>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/scenario/yaml_text.hpp"

namespace lento {
namespace {

/// JSON escapes a character beyond U+FFFF as two halves, which yaml-cpp refuses.
std::string with_whole_escapes(std::string_view text) {
  const auto half_at = [&](std::size_t at, unsigned base) -> std::optional<unsigned> {
    unsigned code = 0;
    if (at + 6 > text.size() || text.substr(at, 2) != "\\u") return std::nullopt;
    std::from_chars(&text[at + 2], &text[at + 5] + 1, code, 16);
    return code >= base && code < base + 0x400 ? std::optional(code - base) : std::nullopt;
  };
  std::string whole;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto high = half_at(at, 0xD800);
    if (const auto low = high ? half_at(at + 6, 0xDC00) : std::nullopt) {
      whole += fmt::format("\\U{:08X}", 0x10000 + (*high << 10U) + *low);
      at += 11;
    } else {
      whole.push_back(text[at]);
      if (text.substr(at, 2) == "\\\\") whole.push_back(text[++at]);
    }
  }
  return whole;
}

/// Text copied from a page has no-break spaces where YAML needs real ones: in indents, and after : and -.
std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view no_break = "\u00A0";
  std::string plain;
  while (!text.empty()) {
    const bool is_layout = text.starts_with(no_break) &&
                           (plain.empty() || std::string_view("\n :-").find(plain.back()) != std::string_view::npos);
    const bool is_quoted =
        is_layout &&
        std::count(plain.rbegin(),
                   std::find(plain.rbegin(), plain.rbegin() + std::min<std::ptrdiff_t>(std::ssize(plain), 4000), '\n'),
                   '"') %
                2 ==
            1;
    plain += is_layout && !is_quoted ? ' ' : text[0];
    text.remove_prefix(is_layout && !is_quoted ? no_break.size() : 1);
  }
  return plain;
}

/// yaml-cpp reads ahead through open brackets, and so would hold all of them before the first event.
void require_shallow_brackets(const TextFile& file) {
  constexpr std::size_t slack = 1000;  // For brackets in names and comments.
  std::size_t depth = 0;
  for (std::size_t at = 0; at < file.content.size(); ++at) {
    const char letter = file.content[at];
    if ((letter == ']' || letter == '}') && depth > 0) --depth;
    if ((letter == '[' || letter == '{') && ++depth > limits::nesting + slack) {
      throw InputError(file.place_of(at), fmt::format("values are nested more than {} deep", limits::nesting),
                       "flatten them");
    }
  }
}

}  // namespace

std::string yaml_text(const TextFile& file) {
  require_shallow_brackets(file);
  return with_whole_escapes(with_plain_spaces(file.content));
}

}  // namespace lento
