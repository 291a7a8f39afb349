#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/base/text_file.hpp"
#include "runtime/table/dialect.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

constexpr std::size_t sampled_lines = 100;

std::optional<double> parse_with_comma(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos || comma + 1 == cell.size() || !is_digit(cell[comma + 1])) return std::nullopt;
  std::string pointed(cell);
  pointed[comma] = '.';
  return parse_number(pointed);
}

/// 1,234.5 or 1.234,5 or 1 234,5: groups of three before a decimal mark of another kind.
std::optional<double> parse_grouped(std::string_view cell) {
  for (const std::string_view separator : {",", ".", "'", " ", "\u00A0", "\u202F"}) {
    std::size_t at = cell.find(separator);
    if (at == 0 || at > 4) continue;
    std::string plain(cell);
    for (; plain.compare(at, separator.size(), separator) == 0 && plain.size() >= at + separator.size() + 3 &&
           parse_count(plain.substr(at + separator.size(), 3));
         at += 3)
      plain.erase(at, separator.size());
    const bool has_decimals = at < plain.size() && (plain[at] == ',' || plain[at] == '.') && plain[at] != separator[0];
    if (has_decimals) plain[at] = '.';
    // A plain space may just as well separate two numbers.
    if (plain.size() < cell.size() && (has_decimals || (at == plain.size() && separator.size() > 1)))
      return parse_number(plain);
  }
  return std::nullopt;
}

/// Fortran writes 1.5D+00.
std::optional<double> parse_fortran(std::string_view cell) {
  const std::size_t mark = cell.find_first_of("Dd");
  if (mark == std::string_view::npos || cell.find_first_of(".+-") == std::string_view::npos) return std::nullopt;
  return parse_number(std::string(cell).replace(mark, 1, "e"));
}

/// As pandas, R and Excel write a logical matrix.
std::optional<double> parse_logical(std::string_view cell) {
  if (cell == "True" || cell == "TRUE") return 1;
  return cell == "False" || cell == "FALSE" ? std::optional(0.0) : std::nullopt;
}

/// 1,234 or 1.234: the mark may separate thousands.
bool could_be_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0' && parse_count(cell.substr(at + 1)).has_value();
}

/// The first lines, with quoted text reduced to a letter and NetworkX's dictionaries and trailing comments cut off.
std::vector<std::string> bare_lines(std::string_view text) {
  constexpr std::size_t enough_bytes = 2000;
  std::vector<std::string> lines;
  while (!text.empty() && lines.size() < sampled_lines) {
    std::string_view line = take_line(text);
    if (trim(line).empty() || is_comment(trim(line))) continue;
    std::string& bare = lines.emplace_back();
    bool quoted = false;
    for (; !line.empty() && (bare.size() < enough_bytes || is_digit(line[0])); line.remove_prefix(1)) {
      if (!quoted && (line.starts_with("{'") || line.starts_with("{\"") || line.starts_with(" # "))) break;
      if (!quoted && (bare.empty() || is_blank(bare.back()) || bare.back() == ','))
        line.remove_prefix(tuple_length(line.substr(0, enough_bytes)));
      quoted = quoted != (line[0] == '"');
      if (!quoted) bare.push_back(line[0] == '"' ? 'q' : line[0]);
    }
  }
  return lines;
}

/// Whether `mark` is what separates this line's cells, rather than blanks.
bool separates(char mark, std::string_view line) {
  if (line.find(mark) == std::string_view::npos) return false;
  const std::vector<std::string_view> words = words_of(line);
  if (words.size() < 3) return true;
  if (mark == ',') {  // 1 2 0,5
    return std::any_of(words.begin(), words.end(), [](std::string_view word) {
      return word.find(',') != std::string_view::npos && !parse_with_comma(word);
    });
  }
  if (mark == '\t') {  // KONECT mixes spaces and tabs.
    const auto tabs = static_cast<std::size_t>(std::count(line.begin(), line.end(), '\t'));
    return words.size() <= tabs + 1 || !std::all_of(words.begin(), words.end(), [](std::string_view word) {
             return parse_number(word).has_value();
           });
  }
  return true;
}

/// Excel's `sep=;` line, or 0.
char declared_delimiter(std::string_view text) {
  const std::string line = lowercase(take_line(text).substr(0, 6));
  return line.size() == 5 && line.starts_with("sep=") ? line[4] : '\0';
}

char find_delimiter(std::string_view text) {
  if (const char declared = declared_delimiter(text); declared != '\0') return declared;
  // Below the header that messages and exports use, no name can pass for a separator.
  if (text.starts_with("source,target,weight\n")) return ',';
  const std::vector<std::string> lines = bare_lines(text);
  char best = RowReader::blanks;
  std::size_t best_count = 0;
  for (const char mark : {';', '\t', ',', '|'}) {
    const auto count = static_cast<std::size_t>(std::count_if(lines.begin(), lines.end(), [&](const std::string& line) {
      // A tab beside a comma is padding, and a mark at the end only closes the row.
      const bool padding = mark == '\t' && line.find(",\t") != std::string::npos;
      return !padding && separates(mark, mark == ';' ? trim(line).substr(0, trim(line).size() - 1) : line);
    }));
    // Half will do, since titles and blank rows may lack it.
    if (2 * count >= lines.size() && count > best_count &&
        (2 * count > lines.size() || separates(mark, lines.back()))) {
      best = mark;
      best_count = count;
    }
  }
  // Tabs that only align columns, or that some rows lack, are blanks.
  const auto has_tab = [](const std::string& line) {
    return line.find('\t') != std::string::npos || words_of(line).size() < 2 || !parse_number(words_of(line)[0]);
  };
  if (best == '\t' && !std::all_of(lines.begin(), lines.end(), has_tab)) return RowReader::blanks;
  return best;
}

}  // namespace

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trim(line); !line.empty(); line = trim(line.substr(words.back().size())))
    words.push_back(line.substr(0, line.find_first_of(" \t")));
  return words;
}

bool is_missing_value(std::string_view cell) {
  const std::string word = cell.size() <= 4 ? lowercase(cell) : "?";
  return word.empty() || word == "-" || word == "nan" || word == "na" || word == "n/a" || word == "#n/a" ||
         word == "null";
}

Dialect::Dialect(std::string_view text, const std::string& file) : file_(file), delimiter_(find_delimiter(text)) {
  std::size_t margin = limits::columns;
  Row row;
  RowReader sample = rows(text, {file, 1});
  for (std::size_t count = 0; count < sampled_lines && sample.next(row); ++count) {
    const auto filled =
        std::find_if(row.cells.begin(), row.cells.end(), [](std::string_view cell) { return !cell.empty(); });
    if (row.cells.size() > 1) margin = std::min(margin, static_cast<std::size_t>(filled - row.cells.begin()));
    for (const std::string_view cell : row.cells) {
      decimal_comma_ = decimal_comma_ || (parse_with_comma(cell) && !could_be_thousands(cell, ','));
      decimal_point_ = decimal_point_ || (cell.find('.') != std::string_view::npos && parse_number(cell) &&
                                          !could_be_thousands(cell, '.'));
    }
  }
  margin_ = margin == limits::columns ? 0 : margin;
}

RowReader Dialect::rows(std::string_view text, const Place& start) const {
  if (start.line != 1 || declared_delimiter(text) == '\0') return {text, delimiter_, start, margin_};
  static_cast<void>(take_line(text));
  return {text, delimiter_, {start.file, 2}, margin_};
}

bool Dialect::is_number(std::string_view cell) const {
  return parse_number(cell) || parse_with_comma(cell) || parse_grouped(cell) || parse_logical(cell) ||
         parse_fortran(cell);
}

double Dialect::number(const Row& row, std::size_t column) const {
  const std::string_view cell = row.at(column);
  const auto refuse = [&](std::string_view rule, std::string_view remedy) {
    return InputError({file_, row.line}, fmt::format("{} in column {} {}", in_quotes(cell), column + 1, rule), remedy);
  };
  std::optional<double> value = parse_number(cell);
  bool ambiguous = value && decimal_comma_ && !decimal_point_ && could_be_thousands(cell, '.');
  if (!value) {
    value = parse_with_comma(cell);
    ambiguous = value && could_be_thousands(cell, ',') && (decimal_point_ || (!decimal_comma_ && delimiter_ != ';'));
  }
  if (!value) value = parse_grouped(cell);
  if (!value) value = parse_logical(cell);
  if (!value) value = parse_fortran(cell);
  if (!value) throw refuse("is not a number", "write a plain one such as 0.5, without units");
  if (ambiguous)
    throw refuse("could be thousands or decimals", "save the numbers with a decimal point and no thousands separators");
  if (!(std::abs(*value) <= limits::magnitude))
    throw refuse(fmt::format("is not a finite number within ±{}", limits::magnitude), "correct it, or remove the row");
  return *value;
}

}  // namespace lento
