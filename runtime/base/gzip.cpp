#include <algorithm>
#include <array>
#include <functional>
#include <memory>

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include "runtime/base/gzip.hpp"

namespace lento {
namespace {

/// Takes one stream off `bytes`, and hands what it holds to `use` while that returns true. Returns whether it was
/// whole.
bool inflate_stream(std::string_view& bytes, int window_bits, const std::function<bool(std::string_view)>& use) {
  z_stream stream{};
  if (inflateInit2(&stream, window_bits) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> open(&stream, inflateEnd);
  std::array<char, 65536> buffer{};
  int status = Z_OK;
  while (status == Z_OK) {
    const auto offered = static_cast<uInt>(std::min(bytes.size(), buffer.size()));
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    status = inflate(&stream, Z_NO_FLUSH);
    bytes.remove_prefix(offered - stream.avail_in);
    if (!use({buffer.data(), buffer.size() - stream.avail_out})) return false;
  }
  return status == Z_STREAM_END;
}

}  // namespace

std::string without_gzip(const std::string& name, std::string bytes, std::size_t most_bytes) {
  constexpr int gzip_window = 16 + MAX_WBITS;
  // So that a small file cannot fill the memory before it is refused. Tables of links pack to a tenth at best.
  constexpr std::size_t most_ratio = 200;
  constexpr std::size_t harmless_bytes = std::size_t{64} << 20U;
  if (!is_gzip(bytes)) return bytes;
  const std::size_t limit = std::min(most_bytes, std::max(harmless_bytes, most_ratio * bytes.size()));
  std::string unpacked;
  const auto append = [&](std::string_view part) { return unpacked.append(part).size() <= limit; };
  // Files that were joined with cat are several streams, and a tape pads the last with zeros.
  for (std::string_view rest = bytes; rest.find_first_not_of('\0') != std::string_view::npos;) {
    if (inflate_stream(rest, gzip_window, append)) continue;
    if (unpacked.size() > limit)
      throw InputError({name}, fmt::format("it unpacks to more than {} MiB, the limit for its size", limit >> 20U),
                       "unpack it with gunzip, or use a smaller network");
    throw InputError({name}, "the gzip file is damaged or cut short", "get it again; gunzip --test checks it");
  }
  return unpacked;
}

bool is_whole_zlib_stream(std::string_view bytes, std::size_t most_bytes) {
  std::size_t size = 0;
  return inflate_stream(bytes, MAX_WBITS, [&](std::string_view part) { return (size += part.size()) <= most_bytes; });
}

}  // namespace lento
