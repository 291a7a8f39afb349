#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/format.h>
#include <utf8/core.h>

#include "runtime/base/text_file.hpp"

namespace lento {
namespace {

/// CR, CR LF, and the CR CR LF of a file converted twice each become one LF.
void unify_line_ends(std::string& text) {
  std::size_t written = text.find('\r');
  if (written == std::string::npos) return;
  for (std::size_t read = written; read < text.size(); ++read) {
    const std::string_view rest = std::string_view(text).substr(read);
    if (rest[0] == '\r' && (rest.starts_with("\r\n") || rest.starts_with("\r\r\n"))) continue;
    text[written++] = rest[0] == '\r' ? '\n' : rest[0];
  }
  text.resize(written);
}

}  // namespace

Place TextFile::place_of(std::size_t offset) const {
  const std::string_view before = std::string_view(content).substr(0, offset);
  return {name, 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'))};
}

std::ifstream open_for_reading(const std::filesystem::path& path) {
  if (std::error_code error; std::filesystem::is_directory(path, error))
    throw InputError({path.string()}, "this is a folder", "name a file in it");
  std::ifstream file(path, std::ios::binary);
  if (file) return file;
  const std::string reason = std::generic_category().message(errno);
  throw InputError({path.string()}, reason, "check the path");
}

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  const Place place{path.string()};
  std::error_code error;
  std::ifstream file = open_for_reading(path);
  const auto require_within_limit = [&](std::size_t bytes) {
    if (bytes > most_bytes)
      throw InputError(place, fmt::format("the file is larger than the limit of {} MiB", most_bytes >> 20U),
                       "use a smaller one");
  };

  std::string bytes;
  if (const std::size_t size = std::filesystem::file_size(path, error); !error) {
    require_within_limit(size);
    bytes.reserve(size);
  }
  const bool is_device = std::filesystem::is_character_file(path, error);
  std::array<char, 65536> buffer{};
  while (file.read(buffer.data(), buffer.size()).gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(file.gcount()));
    require_within_limit(bytes.size());
    if (is_device && bytes.find('\0') != std::string::npos) throw InputError(place, "this is a device", "name a file");
  }
  if (file.bad()) throw InputError(place, "reading failed", "check the file and its disk");
  return bytes;
}

bool is_utf8(std::string_view bytes) { return utf8::is_valid(bytes.begin(), bytes.end()); }

TextFile decode_text(std::string name, std::string bytes, std::size_t first_line) {
  constexpr std::string_view byte_order_mark = "\uFEFF";
  TextFile file{std::move(name), std::move(bytes)};
  std::string& text = file.content;
  while (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  if (text.ends_with('\x1A')) text.pop_back();  // DOS marks the end of a file so.
  unify_line_ends(text);
  // A zero byte is valid UTF-8, but only UTF-16 and binary files have one.
  const auto invalid = static_cast<std::size_t>(utf8::find_invalid(text.begin(), text.end()) - text.begin());
  if (const std::size_t at = std::min(invalid, text.find('\0')); at < text.size()) {
    throw InputError({file.name, file.place_of(at).line + first_line - 1},
                     fmt::format("the byte 0x{:02X} is not UTF-8 text", static_cast<unsigned char>(text[at])),
                     "save it as UTF-8");
  }
  return file;
}

}  // namespace lento
