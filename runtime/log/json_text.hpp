#pragma once

#include <string>
#include <string_view>

namespace lento {

/// `text` as a quoted JSON string, which is also a YAML one. Bytes that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string json_text(std::string_view text);

}  // namespace lento
