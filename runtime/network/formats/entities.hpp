#pragma once

#include <string>
#include <string_view>

namespace lento {

/// Writes `&uuml;` as `&#252;`, which an XML parser knows.
[[nodiscard]] std::string with_numbered_entities(std::string_view text);

}  // namespace lento
