#pragma once

#include <string>
#include <string_view>

namespace lento {

/// In lower case, with its dot. For a .gz file it is that of what is inside.
[[nodiscard]] std::string suffix_of(const std::string& name);

/// The first few thousand bytes in lower case, without comments, blank lines and padding.
[[nodiscard]] std::string opening_of(std::string_view text);

/// Throws InputError if the suffix or the first bytes show a format that is not read.
void refuse_foreign_file(const std::string& name, std::string_view bytes);

}  // namespace lento
