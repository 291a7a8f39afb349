#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"

namespace lento {
namespace {

constexpr std::size_t absent = std::string_view::npos;

/// `name = [ … ]`, as offsets into the text.
struct Literal {
  std::string name;
  std::size_t start = 0;  ///< Of the statement.
  std::size_t open = 0;
  std::size_t close = 0;
};

/// Blanks out comments, and makes MATLAB's `...` join two lines. Offsets stay as they are.
std::string without_comments(std::string text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool continues = text.compare(at, 3, "...") == 0;
    if (!continues && text[at] != '%' && text[at] != '#') continue;
    for (; at < text.size() && text[at] != '\n'; ++at) text[at] = ' ';
    for (; continues && at < text.size() && text[at] == '\n'; ++at) text[at] = ' ';
    --at;
  }
  return text;
}

std::vector<Literal> find_literals(const TextFile& file, std::string_view text) {
  std::vector<Literal> literals;
  std::size_t start = 0;
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (depth == 0 && (text[at] == ';' || text[at] == '\n')) start = at + 1;
    if (text[at] == '[' && depth == 0) {
      const std::string_view before = text.substr(start, at - start);
      literals.push_back(
          {std::string(trim(before.substr(0, before.find('=') == absent ? 0 : before.find('=')))), start, at, 0});
    } else if (text[at] == ']' && depth == 1) {
      literals.back().close = at;
      start = at;
    }
    if (text[at] == '[') ++depth;
    if (text[at] == ']' && depth > 0) --depth;
    if (depth > 2)
      throw InputError(file.place_of(at), "brackets are nested more than two deep", "write the matrix as [0 1; 1 0]");
  }
  if (depth > 0)
    throw InputError(file.place_of(literals.back().open), "this [ is never closed", "end the matrix with ]");
  return literals;
}

Literal choose_literal(const TextFile& file, std::string_view text, const std::string& variable) {
  std::vector<Literal> literals = find_literals(file, text);
  std::vector<std::string> names;
  names.reserve(literals.size());
  for (const Literal& literal : literals) names.push_back(in_quotes(literal.name));
  if (!variable.empty()) std::erase_if(literals, [&](const Literal& literal) { return literal.name != variable; });
  if (literals.size() == 1) return literals[0];
  if (names.empty()) throw InputError({file.name}, "there is no matrix in brackets", "write it as A = [0 1; 1 0]");
  throw InputError({file.name}, "the file's matrices are " + list_some(names),
                   "choose one that it sets only once with --variable");
}

/// `A = -[…]` and `A = […]'` are not the matrix in the brackets.
void require_bare(const TextFile& file, std::string_view text, const Literal& literal) {
  std::string_view before = text.substr(literal.start, literal.open - literal.start);
  before = trim(before.substr(before.find('=') + 1));
  std::string_view after = text.substr(literal.close + 1);
  after = trim(after.substr(0, after.find_first_of(";\n")));
  constexpr std::array wrappers{"sparse(", "double(",   "digraph(",     "graph(",
                                "array(",  "np.array(", "numpy.array(", "np.matrix("};
  if (std::find(wrappers.begin(), wrappers.end(), before) != wrappers.end() ? after == ")"
                                                                            : before.empty() && after.empty())
    return;
  throw InputError(file.place_of(literal.open),
                   in_quotes(fmt::format("{}[…]{}", before, after)) + " is an expression, which is not evaluated",
                   "write out the resulting matrix");
}

/// A later `A = A'` or `A(1, 2) = 0` would make it another network.
void require_unchanged(const TextFile& file, std::string_view text, const Literal& literal) {
  for (std::size_t at = literal.close + 1; !literal.name.empty() && at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(";\n", at), text.size());
    const std::string_view statement = trim(text.substr(at, end - at));
    const std::string_view rest =
        statement.starts_with(literal.name) ? trim(statement.substr(literal.name.size())) : "";
    if (rest.find('=') != absent && std::string_view("=([+-*").find(rest[0]) != absent) {
      throw InputError(file.place_of(end),
                       in_quotes(statement) + " is an expression that changes the matrix, and is not evaluated",
                       "write out or save the resulting matrix");
    }
    at = end + 1;
  }
}

/// Calls `visit(row, column, word, offset)` for each entry, and returns the number of rows.
template <class Visit>
std::size_t for_each_entry(const TextFile& file, std::string_view text, const Literal& literal, Visit visit) {
  const bool nested = text.find('[', literal.open + 1) < literal.close;
  std::size_t row = 0;
  std::size_t column = 0;
  std::size_t width = 0;
  for (std::size_t at = literal.open + 1; at <= literal.close;) {
    const std::size_t end = text.find_first_of(" \t\n,;[]&\\", at);
    if (end > at) visit(row, column++, text.substr(at, end - at), at);
    const bool ends_row = text[end] == ']' || text[end] == ';' || (!nested && (text[end] == '\n' || text[end] == '\\'));
    if (ends_row && column > 0) {
      if (row++ == 0) width = column;
      if (column != width)
        throw InputError(file.place_of(end),
                         fmt::format("row {} has {} entries, but the first has {}", row, column, width),
                         "give every row one number for each agent");
      column = 0;
    }
    at = end + 1;
  }
  return row;
}

/// A number, or a fraction such as 1/3.
std::optional<double> parse_entry(std::string_view word) {
  const std::size_t slash = word.find('/');
  if (slash == absent) return parse_number(word);
  const auto above = parse_number(word.substr(0, slash));
  const auto below = parse_number(word.substr(slash + 1));
  return above && below && *below != 0 ? std::optional(*above / *below) : std::nullopt;
}

}  // namespace

LoadedNetwork read_matrix_literal(const TextFile& file, const ReadOptions& options) {
  const std::string text = without_comments(file.content);
  const Literal literal = choose_literal(file, text, options.variable);
  require_bare(file, text, literal);
  require_unchanged(file, text, literal);

  std::size_t columns = 0;
  const std::size_t rows = for_each_entry(
      file, text, literal, [&](std::size_t, std::size_t column, std::string_view word, std::size_t offset) {
        columns = column + 1;
        if (!parse_entry(word))
          throw InputError(file.place_of(offset), in_quotes(word) + " is not a number",
                           "write out each entry, such as -0.5 or 1/3");
      });
  const Place place = file.place_of(literal.open);
  MatrixEntries entries(place, rows, columns);
  std::size_t line = place.line;
  auto counted = file.content.begin() + static_cast<std::ptrdiff_t>(literal.open);
  for_each_entry(file, text, literal,
                 [&](std::size_t row, std::size_t column, std::string_view word, std::size_t offset) {
                   const auto here = file.content.begin() + static_cast<std::ptrdiff_t>(offset);
                   line += static_cast<std::size_t>(std::count(std::exchange(counted, here), here, '\n'));
                   entries.add(row, column, parse_entry(word).value_or(0), line);
                 });
  return std::move(entries).to_network("matrix literal", options);
}

}  // namespace lento
