#pragma once

#include "runtime/table/table.hpp"
#include <lento/runtime/network/read_options.hpp>

/// Tells what a file is. Each function throws InputError for a format that it knows and Lento does not read.
namespace lento {

/// Before any decoding. Returns whether it is a MAT-file.
[[nodiscard]] bool detect_binary(const std::string& name, std::string_view bytes);

/// Format::automatic stands for a table, of links or of a matrix. If it has to sample the rows, it leaves them in
/// `table`.
[[nodiscard]] Format detect_text(const TextFile& file, const ReadOptions& options, std::optional<Table>& table);

}  // namespace lento
