#pragma once

#include <string>
#include <string_view>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

[[nodiscard]] inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// `bytes` themselves, unless they are gzip's. Throws InputError if they are damaged, or unpack to too much.
[[nodiscard]] std::string without_gzip(const std::string& name, std::string bytes, std::size_t most_bytes);

/// Whether `bytes` start with a zlib stream that ends on its checksum, within `most_bytes`.
[[nodiscard]] bool is_whole_zlib_stream(std::string_view bytes, std::size_t most_bytes);

}  // namespace lento
