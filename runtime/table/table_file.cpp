#include <algorithm>
#include <cmath>

#include "runtime/network/formats/looks.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/table_file.hpp"

namespace lento {
namespace {

TextFile start_of_table(std::string name, std::string text) {
  const Looks file(text);
  if (looks::yaml(file) || looks::json(file))
    throw InputError({name, file.first_line}, "this is a YAML list or JSON, and not a table",
                     "write its values into the scenario, or save them as CSV under a header such as x,y");
  return {std::move(name), std::move(text)};
}

}  // namespace

TableFile::TableFile(const std::filesystem::path& path, const std::vector<std::string>& options)
    : rows_(path, RowStream::Origin::anyone),
      start_(start_of_table(path.string(), std::string(rows_.chunk()))),
      table_(start_) {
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
  read_units();
  Row row;
  for (std::size_t index = 0; index < header_.first_row; ++index) rows_.next(row);
}

void TableFile::read_units() {
  units_.resize(header_.width);
  for (std::size_t column = 0; column < header_.names.size(); ++column)
    units_[column] = split_unit(header_.names[column]).unit;
  if (header_.names.empty() || header_.first_row + 1 >= table_.sample().size()) return;
  const auto unit_in = [](std::string_view cell) { return split_unit("in " + std::string(cell)).unit; };
  const auto has_digit = [](std::string_view cell) {
    return is_digit(cell.empty() ? ' ' : cell[0]) || parse_number(cell);
  };
  const std::vector<std::string_view>& cells = table_.sample()[header_.first_row].cells;
  if (std::ranges::any_of(cells, has_digit) ||
      std::ranges::none_of(cells, [&](auto cell) { return unit_in(cell) || cell == "-"; }))
    return;
  ++header_.first_row;
  for (std::size_t column = 0; column < std::min(cells.size(), header_.names.size()); ++column) {
    // An axis in degrees is no length.
    const bool is_angle = axis_called(header_.names.at(column)) && has_word(cells[column], "deg degrees rad radians");
    if (!words_in_name(cells[column]).empty()) units_[column] = is_angle ? NAN : unit_in(cells[column]).value_or(NAN);
  }
}

double TableFile::measure(const Row& row, std::size_t column) const {
  if (std::isnan(units_[column].value_or(1)))
    throw InputError(table_.place_of(table_.sample()[header_.first_row - 1]),
                     "the unit of " + header_.describe(column) + " is not one that fits",
                     "give lengths in m, cm or mm, times in s or ms, and a turn in deg or rad");
  return table_.number(row, column) * units_[column].value_or(1);
}

void TableFile::note_unused(const std::vector<std::optional<std::size_t>>& used,
                            std::vector<std::string>& notes) const {
  if (const std::vector<std::string> unused = header_.unused(used); !unused.empty())
    notes.push_back(header_.place.file + ": columns that are not used: " + list_some(unused));
}

bool TableFile::next(Row& row) {
  while (rows_.next(row)) {
    if (header_.is_of_body(row)) return true;
  }
  return false;
}

}  // namespace lento
