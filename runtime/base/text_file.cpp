#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <iconv.h>
#include <memory>
#include <optional>
#include <system_error>

#include <fmt/format.h>

#include "runtime/base/text_file.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;
  const char* meaning;
};

constexpr std::array byte_order_marks{Signature{"\xFF\xFE\0\0"sv, "UTF-32LE"}, Signature{"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                      Signature{"\xFF\xFE", "UTF-16LE"}, Signature{"\xFE\xFF", "UTF-16BE"}};

constexpr std::array binary_files{Signature{"\x1F\x8B", "unpack it with gunzip"},
                                  Signature{"PK\x03\x04", "unzip it, or save the workbook as CSV"},
                                  Signature{"\xD0\xCF\x11\xE0", "save the workbook as CSV"}};

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 65536> buffer{};
  char* input = bytes.data();
  for (std::size_t input_left = bytes.size(); input_left > 0;) {
    char* output = buffer.data();
    std::size_t output_left = buffer.size();
    if (iconv(converter.get(), &input, &input_left, &output, &output_left) == SIZE_MAX && errno != E2BIG)
      return std::nullopt;
    text.append(buffer.data(), output);
  }
  return text;
}

/// The encoding that a byte-order mark or the zero bytes of UTF-16 show, if any.
const char* wide_encoding(std::string_view bytes) {
  for (const Signature& mark : byte_order_marks) {
    if (bytes.starts_with(mark.bytes)) return mark.meaning;
  }
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros.at(i % 2) += head[i] == '\0' ? 1U : 0U;
  if (std::max(zeros[0], zeros[1]) * 16 <= head.size()) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

bool is_ascii(std::string_view bytes) {
  unsigned all_bits = 0;
  for (const char byte : bytes) all_bits |= static_cast<unsigned char>(byte);
  return all_bits < 0x80U;
}

/// What `<?xml version="1.0" encoding="ISO-8859-2"?>` names, unless that is Unicode. Otherwise empty.
std::string declared_encoding(std::string_view bytes) {
  constexpr std::size_t longest_declaration = 200;
  const std::string declaration = lowercase(bytes.substr(0, std::min(bytes.find("?>"), longest_declaration)));
  const std::size_t quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (!declaration.starts_with("<?xml") || quote == std::string::npos) return {};
  const std::size_t end = declaration.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.-", quote + 1);
  const std::string name = declaration.substr(quote + 1, end - quote - 1);
  // Windows labels its own code page as Latin-1, which has no other use for those bytes.
  return name.starts_with("utf") ? "" : name == "iso-8859-1" ? "windows-1252" : name;
}

/// A file with some lines of real UTF-8 and some of something else is damaged, and no code page would read it right.
void require_one_encoding(const std::string& name, std::string_view bytes) {
  std::size_t foreign_line = 0;
  bool has_utf8 = false;
  for (std::size_t number = 1; !bytes.empty() && !(has_utf8 && foreign_line != 0); ++number) {
    const std::string_view line = take_line(bytes);
    if (is_ascii(line)) continue;
    const bool is_valid = is_utf8(line);
    has_utf8 = has_utf8 || is_valid;
    if (!is_valid && foreign_line == 0) foreign_line = number;
  }
  if (has_utf8)
    throw InputError({name, foreign_line}, "this line is not UTF-8, though others are",
                     "retype its accents, and save the file as UTF-8");
}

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

bool is_utf8(std::string_view bytes) {
  if (is_ascii(bytes)) return true;
  std::string copy(bytes);
  return to_utf8(copy, "UTF-8").has_value();
}

bool is_wide_text(std::string_view bytes) { return wide_encoding(bytes) != nullptr; }

TextFile decode_text(std::string name, std::string bytes) {
  TextFile file{std::move(name), std::move(bytes)};
  std::string& text = file.content;
  for (const Signature& binary : binary_files) {
    if (text.starts_with(binary.bytes))
      throw InputError({file.name}, "this is a packed file, not text", binary.meaning);
  }
  const char* encoding = wide_encoding(text);
  const bool is_foreign = encoding == nullptr && !is_ascii(text) && !to_utf8(text, "UTF-8");
  const std::string declared = is_foreign ? declared_encoding(text) : "";
  if (!declared.empty()) {
    encoding = declared.c_str();
  } else if (is_foreign) {
    require_one_encoding(file.name, text);
    // A UTF-8 mark rules a code page out: such a file is damaged.
    file.guessed_code_page = !text.starts_with("\uFEFF");
    encoding = file.guessed_code_page ? "WINDOWS-1252" : "UTF-8";
  }
  if (encoding != nullptr) {
    std::optional<std::string> converted = to_utf8(text, encoding);
    if (!converted)
      throw InputError({file.name}, fmt::format("the bytes are not valid {} text", encoding), "save the file as UTF-8");
    text = std::move(*converted);
  }
  while (text.starts_with("\uFEFF")) text.erase(0, "\uFEFF"sv.size());
  if (text.ends_with('\x1A')) text.pop_back();  // DOS marks the end of a file so.
  unify_line_ends(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError(file.place_of(zero), "a zero byte shows that this is not text", "save the file as UTF-8 text");
  }
  return file;
}

}  // namespace lento
