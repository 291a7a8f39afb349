#include <algorithm>
#include <utility>

#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/table/row_stream.hpp"

namespace lento {

RowStream::RowStream(const std::filesystem::path& path, Origin origin)
    : name_(path.string()),
      origin_(origin),
      file_(open_for_reading(path)),
      chunk_(read_chunk()),
      dialect_(chunk_, name_, origin == Origin::log ? ',' : '\0'),
      rows_(dialect_.rows(chunk_, {name_, 1})) {}

std::string RowStream::read_chunk() {
  constexpr std::size_t chunk_bytes = 1U << 20U;
  constexpr std::size_t longest_line_bytes = 64 * chunk_bytes;
  std::string bytes = std::exchange(unfinished_line_, {});
  while (file_) {
    const std::size_t used = bytes.size();
    bytes.resize(used + chunk_bytes);
    bytes.resize(used + static_cast<std::size_t>(file_.read(&bytes[used], chunk_bytes).gcount()));
    const bool needs_all = is_gzip(bytes);
    if (bytes.size() > (needs_all ? limits::network_file_bytes : longest_line_bytes))
      throw InputError({name_, line_}, "this line has no end", "save the table as UTF-8 with one row a line");
    if (needs_all || (!file_ && origin_ == Origin::anyone)) continue;
    const std::size_t newline = bytes.rfind('\n');
    const std::size_t whole = (newline != std::string::npos ? newline : bytes.rfind('\r')) + 1;
    if (whole == 0 && file_) continue;
    if (file_) unfinished_line_ = bytes.substr(whole);
    bytes.resize(whole);
    break;
  }
  if (file_.bad()) throw InputError({name_}, "reading failed", "check the file and its disk");
  return decode_text(name_, without_gzip(name_, std::move(bytes), limits::network_file_bytes), line_).content;
}

bool RowStream::next(Row& row) {
  while (!rows_.next(row)) {
    line_ += static_cast<std::size_t>(std::count(chunk_.begin(), chunk_.end(), '\n'));
    chunk_ = read_chunk();
    rows_ = dialect_.rows(chunk_, {name_, line_});
    if (chunk_.empty()) return false;
  }
  return true;
}

}  // namespace lento
