#pragma once

#include "runtime/base/text_file.hpp"
#include <lento/runtime/network/read_options.hpp>

namespace lento {

[[nodiscard]] bool is_mat_file(const std::string& name, std::string_view bytes);

/// By the text's opening, or else by its suffix. Format::automatic stands for a table, of links or of a matrix.
[[nodiscard]] Format detect_format(const TextFile& file);

}  // namespace lento
