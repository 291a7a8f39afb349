#include <algorithm>

#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/table_file.hpp"

namespace lento {

TableFile::TableFile(const std::filesystem::path& path, const std::vector<std::string>& options)
    : rows_(path, RowStream::Origin::anyone), start_{path.string(), rows_.chunk()}, table_(start_) {
  header_ = find_header(table_, [&](const TableHeader& header) -> std::size_t {
    const auto is_option = [&](const std::string& option) {
      return !parse_count(option) && column_named(header.names, option);
    };
    const auto is_known = [&](const std::string_view& name) {
      return axis_called(name) || find_name({&name, 1}, Meaning::time) || find_name({&name, 1}, Meaning::agent);
    };
    const auto known = static_cast<std::size_t>(std::count_if(header.names.begin(), header.names.end(), is_known));
    if (std::any_of(options.begin(), options.end(), is_option)) return known + 1;
    // An agent may be called x, but then numbers follow it.
    const bool is_place = !find_name(header.names, Meaning::time) && table_.is_number(header.names.back());
    return is_place || (header.is_comment && known == 1 && !is_known(header.names[0])) ? 0 : known;
  });
  units_.assign(header_.width, 1);
  for (std::size_t column = 0; column < header_.names.size(); ++column)
    units_[column] = split_unit(header_.names[column]).unit.value_or(1);
  Row row;
  for (std::size_t index = 0; index < header_.first_row; ++index) rows_.next(row);
}

bool TableFile::next(Row& row) {
  while (rows_.next(row)) {
    if (header_.is_of_body(row)) return true;
  }
  return false;
}

}  // namespace lento
