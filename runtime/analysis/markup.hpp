#pragma once

#include <array>
#include <string>
#include <string_view>

namespace lento {

/// Makes a user's text safe between tags and in a quoted attribute, in HTML, SVG and GraphML.
[[nodiscard]] inline std::string escaped(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  constexpr std::array entities{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  std::string safe;
  for (const char letter : text) {
    const std::size_t index = special.find(letter);
    safe += index < entities.size() ? entities.at(index) : std::string_view(&letter, 1);
  }
  return safe;
}

}  // namespace lento
