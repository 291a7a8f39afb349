#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

/// A file's content: UTF-8, with \n line ends.
struct TextFile {
  std::string name;
  std::string content;

  /// The line that holds the byte at `offset`.
  [[nodiscard]] Place place_of(std::size_t offset) const;
};

/// Throws InputError if the file is missing or unreadable.
[[nodiscard]] std::ifstream open_for_reading(const std::filesystem::path& path);

/// Also throws if it is larger than `most_bytes`.
[[nodiscard]] std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

/// Throws InputError unless `bytes` are UTF-8, with or without a byte-order mark. They start at `first_line` of the
/// file.
[[nodiscard]] TextFile decode_text(std::string name, std::string bytes, std::size_t first_line = 1);

/// Splits off the first line of `text`.
[[nodiscard]] inline std::string_view take_line(std::string_view& text) {
  const std::size_t end = text.find('\n');
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  return line;
}

[[nodiscard]] bool is_utf8(std::string_view bytes);

}  // namespace lento
