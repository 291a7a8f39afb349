#pragma once

#include "runtime/base/text_file.hpp"

namespace lento {

/// The file's text as yaml-cpp can take it, with the same lines. Throws InputError if it is nested too deep.
[[nodiscard]] std::string yaml_text(const TextFile& file);

}  // namespace lento
