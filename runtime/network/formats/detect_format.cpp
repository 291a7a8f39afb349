#include <algorithm>
#include <array>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/detect_format.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/foreign_files.hpp"
#include "runtime/table/rows.hpp"

namespace lento {
namespace {

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return text.starts_with(start); });
}

/// Below such a header, names that look like the start of another format are only names.
bool opens_with_edge_header(std::string_view opening) {
  const std::string_view line = take_line(opening);
  if (line.find_first_of("\"<{") != std::string_view::npos || line.size() > limits::name_bytes) return false;
  Row header;
  RowReader(line, ',', {}).next(header);
  return find_name(header.cells, Meaning::source) && find_name(header.cells, Meaning::target);
}

/// Some line starts with `graph [`.
bool opens_gml(std::string_view opening) {
  constexpr std::string_view key = "graph";
  for (std::string_view rest = opening; !rest.empty(); static_cast<void>(take_line(rest))) {
    if (rest.starts_with(key) && trim(rest.substr(key.size())).starts_with('['))
      return opening.find('{') > opening.find('[');  // DOT has graph attributes too, but inside braces.
  }
  return false;
}

/// `[0 1; …`, perhaps after `A =` or `array(`.
bool opens_literal(std::string_view opening) {
  const std::size_t bracket = opening.find('[');
  if (bracket == std::string_view::npos) return false;
  const std::string_view before = opening.substr(0, bracket);
  const std::string_view statement = before.substr(before.rfind('\n') + 1);
  const std::string_view after = trim(opening.substr(bracket + 1));
  return after.find_first_of("0123456789[-+.%") == 0 &&
         (before.empty() || statement.find('=') != std::string_view::npos || statement.ends_with('('));
}

}  // namespace

bool is_mat_file(const std::string& name, std::string_view bytes) {
  // Version 4 has no header but starts with small binary integers. A text file may be called .mat too.
  const bool has_zeros = std::ranges::count(bytes.substr(0, 4), '\0') >= 2;
  return starts_with_any(bytes, {"MATLAB 5.0", "MATLAB 7."}) || (suffix_of(name) == ".mat" && has_zeros);
}

Format detect_format(const TextFile& file) {
  constexpr std::size_t banner_bytes = 100;
  if (trim(lowercase(file.content.substr(0, banner_bytes))).starts_with("%%matrixmarket")) return Format::matrix_market;
  const std::string opening = opening_of(file.content);
  if (opens_with_edge_header(opening)) return Format::automatic;
  if (starts_with_any(opening, {"<?xml", "<graphml", "<gexf", "<!--", "<!doctype", "<html"})) return Format::graphml;
  if (opens_gml(opening)) return Format::gml;
  if (starts_with_any(opening, {"{", "[{", "[\n{"})) return Format::json;
  if (opens_literal(opening)) return Format::literal;
  const std::string suffix = suffix_of(file.name);
  for (const Format format : {Format::graphml, Format::gml, Format::json, Format::matrix_market}) {
    if (suffix == '.' + std::string(name_of(format))) return format;
  }
  return Format::automatic;
}

}  // namespace lento
