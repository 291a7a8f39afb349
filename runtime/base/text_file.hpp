#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

/// A file's content as UTF-8 with \n line ends, however it was saved.
struct TextFile {
  std::string name;
  std::string content;
  bool guessed_code_page = false;  ///< It was not Unicode, and was taken for Windows-1252.

  /// The line that holds the byte at `offset`.
  [[nodiscard]] Place place_of(std::size_t offset) const;
};

/// Throws InputError if the file is missing or unreadable.
[[nodiscard]] std::ifstream open_for_reading(const std::filesystem::path& path);

/// Also throws if it is larger than `most_bytes`.
[[nodiscard]] std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

/// Whether a file that starts with `bytes` is UTF-16 or UTF-32, and so cannot be decoded a line at a time.
[[nodiscard]] bool is_wide_text(std::string_view bytes);

/// Throws InputError if `bytes` are not text.
[[nodiscard]] TextFile decode_text(std::string name, std::string bytes);

/// Splits off the first line of `text`.
[[nodiscard]] inline std::string_view take_line(std::string_view& text) {
  const std::size_t end = text.find('\n');
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  return line;
}

[[nodiscard]] bool is_utf8(std::string_view bytes);

}  // namespace lento
