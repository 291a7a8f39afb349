#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/base/text_file.hpp"
#include "runtime/log/csv_reader.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {

CsvReader::CsvReader(const std::filesystem::path& path) : place_{path.string()}, file_(open_for_reading(path)) {
  if (next()) header_.assign(cells_.begin(), cells_.end());
}

bool CsvReader::next() {
  while (std::getline(file_, line_) && !file_.eof()) {
    ++place_.line;
    if (trim(line_).empty()) continue;
    if (line_.starts_with('#') || !is_utf8(line_))
      throw InputError(place_, "this line is a comment or is not UTF-8", restore_remedy);
    split_line();
    return true;
  }
  if (file_.bad()) throw InputError(place_, "reading failed", "check the file and its disk");
  return false;
}

void CsvReader::require_header(std::string_view header) const {
  if (fmt::to_string(fmt::join(header_, ",")) != header)
    throw InputError(place_, fmt::format("the header is not {}", header), restore_remedy);
}

void CsvReader::require_whole() const {
  if (!trim(line_).empty()) throw InputError({place_.file, place_.line + 1}, "this line has no end", restore_remedy);
}

// Quotes are removed in place, since a cell only shrinks by that.
void CsvReader::split_line() {
  cells_.clear();
  char* start = line_.data();
  char* end = start;
  bool is_quoted = false;
  for (std::size_t at = 0; at <= line_.size(); ++at) {
    if (at == line_.size() || (line_[at] == ',' && !is_quoted)) {
      cells_.push_back(without_formula_guard(trim({start, end})));
      start = end;
    } else if (line_[at] != '"') {
      *end++ = line_[at];
    } else if (is_quoted && line_[at + 1] == '"') {
      *end++ = line_[++at];
    } else {
      is_quoted = !is_quoted;
    }
  }
  if (is_quoted) throw InputError(place_, "a quote is never closed", restore_remedy);
}

std::optional<std::size_t> CsvReader::column(std::string_view name) const {
  const auto found = std::ranges::find(header_, name);
  return found != header_.end() ? std::optional(static_cast<std::size_t>(found - header_.begin())) : std::nullopt;
}

std::string_view CsvReader::text(std::size_t column) const { return column < cells_.size() ? cells_[column] : ""; }

double CsvReader::number(std::size_t column) const {
  // Far above the limit on inputs, which a state passes when an offset is added or a plant diverges.
  constexpr double largest = 1e200;
  const std::optional<double> value = parse_number(text(column));
  if (value && std::abs(*value) < largest) return *value;
  throw InputError(place_, fmt::format("{} in column {} is not a finite number", in_quotes(text(column)), column + 1),
                   restore_remedy);
}

}  // namespace lento
