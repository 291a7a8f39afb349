#pragma once

#include <string>
#include <string_view>

namespace lento {

/// Makes a user's text safe between tags and in a quoted attribute, in HTML, SVG and GraphML.
[[nodiscard]] inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    switch (letter) {
      case '&':
        safe += "&amp;";
        break;
      case '<':
        safe += "&lt;";
        break;
      case '>':
        safe += "&gt;";
        break;
      case '"':
        safe += "&quot;";
        break;
      case '\'':
        safe += "&#39;";
        break;
      default:
        safe += letter;
    }
  }
  return safe;
}

}  // namespace lento
