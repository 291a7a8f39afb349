#include <algorithm>
#include <utility>

#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/foreign_files.hpp"
#include "runtime/table/table_file.hpp"

namespace lento {

TableFile::TableFile(const std::filesystem::path& path, const std::vector<std::string>& options)
    : name_(path.string()),
      file_(open_for_reading(path)),
      first_chunk_(read_chunk()),
      table_(first_chunk_),
      rows_(table_.rows()) {
  header_ = find_header(table_, [&](const TableHeader& header) -> std::size_t {
    const auto is_option = [&](const std::string& option) {
      return !parse_count(option) && column_named(header.names, option);
    };
    const auto is_known = [&](const std::string_view& name) {
      return axis_called(name) || find_name({&name, 1}, Meaning::time) || find_name({&name, 1}, Meaning::agent);
    };
    const auto known = static_cast<std::size_t>(std::ranges::count_if(header.names, is_known));
    if (std::ranges::any_of(options, is_option)) return known + 1;
    // An agent may be called x, but then numbers follow it.
    const bool is_place = !find_name(header.names, Meaning::time) && table_.is_number(header.names.back());
    return is_place || (header.is_comment && known == 1 && !is_known(header.names[0])) ? 0 : known;
  });
  read_units();
  Row row;
  for (std::size_t index = 0; index < header_.first_row; ++index) rows_.next(row);
}

TextFile TableFile::read_chunk() {
  constexpr std::size_t chunk_bytes = 1U << 20U;
  constexpr std::size_t longest_line_bytes = 64 * chunk_bytes;
  std::string bytes = std::exchange(unfinished_line_, {});
  while (file_) {
    const std::size_t used = bytes.size();
    bytes.resize(used + chunk_bytes);
    bytes.resize(used + static_cast<std::size_t>(file_.read(&bytes[used], chunk_bytes).gcount()));
    if (bytes.size() > (is_gzip(bytes) ? limits::network_file_bytes : longest_line_bytes))
      throw InputError({name_, lines_read_ + 1}, "this line has no end", "save the table with one row a line");
    // A gzip file is unpacked whole. Other files are cut before their last text, so that no CR is parted from its LF.
    const std::size_t line_end = bytes.find_last_of("\r\n", bytes.find_last_not_of("\r\n"));
    if (!file_ || is_gzip(bytes) || line_end == std::string::npos) continue;
    unfinished_line_ = bytes.substr(line_end + 1);
    bytes.resize(line_end + 1);
    break;
  }
  if (file_.bad()) throw InputError({name_}, "reading failed", "check the file and its disk");
  bytes = without_gzip(name_, std::move(bytes), limits::network_file_bytes);
  if (lines_read_ == 0) refuse_foreign_file(name_, bytes);
  TextFile chunk = decode_text(name_, std::move(bytes), lines_read_ + 1);
  lines_read_ += static_cast<std::size_t>(std::ranges::count(chunk.content, '\n'));
  return chunk;
}

void TableFile::read_units() {
  units_.resize(header_.width);
  for (std::size_t column = 0; column < header_.names.size(); ++column)
    units_[column] = split_unit(header_.names[column]).unit;
  if (header_.names.empty() || sample().size() < 2) return;
  const auto unit_in = [](std::string_view cell) {
    return cell.starts_with('[') || cell.starts_with('(') ? split_unit(cell).unit : cell == "-" ? "" : cell;
  };
  const auto is_value = [](std::string_view cell) {
    return parse_number(cell) || (!cell.empty() && is_digit(cell[0]));
  };
  const auto is_unit = [&](std::string_view cell) { return find_unit(unit_in(cell), Quantity::any) || cell == "-"; };
  const std::vector<std::string_view>& cells = sample()[0].cells;
  if (std::ranges::any_of(cells, is_value) || std::ranges::none_of(cells, is_unit)) return;
  ++header_.first_row;
  for (std::size_t column = 0; column < std::min(cells.size(), header_.names.size()); ++column) {
    if (!unit_in(cells[column]).empty()) units_[column] = unit_in(cells[column]);
  }
}

double TableFile::factor(std::size_t column, Quantity quantity) const {
  return has_unit(column) ? unit_factor(units_[column], quantity, header_.names[column], header_.place) : 1;
}

void TableFile::note_unused(const std::vector<std::optional<std::size_t>>& used,
                            std::vector<std::string>& notes) const {
  if (const std::vector<std::string> unused = header_.unused(used); !unused.empty())
    notes.push_back(name_ + ": columns that are not used: " + list_some(unused));
}

bool TableFile::next(Row& row) {
  while (true) {
    while (rows_.next(row)) {
      if (header_.is_of_body(row)) return true;
    }
    const Place start{name_, lines_read_ + 1};
    later_chunk_ = read_chunk();
    rows_ = table_.Dialect::rows(later_chunk_.content, start);
    if (later_chunk_.content.empty()) return false;
  }
}

}  // namespace lento
