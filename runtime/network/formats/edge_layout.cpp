#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/edge_layout.hpp"

namespace lento {
namespace {

constexpr std::size_t most_title_rows = 20;

using Cells = std::span<const std::string_view>;

/// Whether a later row, other than a copy of this one, has `name` among its cells.
bool recurs(const Table& table, std::size_t index, std::string_view name) {
  const auto later = table.sample().subspan(index + 1);
  return std::any_of(later.begin(), later.end(), [&](const Row& row) {
    return row.cells != table.sample()[index].cells &&
           std::find(row.cells.begin(), row.cells.end(), name) != row.cells.end();
  });
}

/// A title or a header of unknown names: it does not look like the rows below, and names no agent of theirs.
bool is_preamble(const Table& table, std::size_t index) {
  const Row& row = table.sample()[index];
  const auto below = table.sample().subspan(index + 1);
  if (below.empty()) return false;
  const bool is_numbered = row.at(0) == "0" && row.at(1) == "1" && (row.cells.size() == 2 || row.at(2) == "2");
  if (table.is_number(row.at(0)))
    return is_numbered && table.numbers_in_column(below, 0) + table.numbers_in_column(below, 1) == 0;
  if (row.at(0).empty() && row.at(1) == "0" && row.at(2) == "1") return true;  // pandas numbers its columns.
  if (row.cells.size() == 1) return !recurs(table, index, row.at(0));
  const auto misfits = [&](std::size_t column) {
    const auto rest = below.subspan(below.size() / 2);  // More titles may follow this one.
    return !table.is_number(row.at(column)) && !row.at(column).empty() &&
           table.numbers_in_column(rest, column) == rest.size();
  };
  if (misfits(0) && (misfits(1) || row.cells.size() != table.usual_width())) return true;
  if (recurs(table, index, row.at(0)) || recurs(table, index, row.at(1))) return false;
  const auto is_heading = [](std::string_view cell) {
    return is_one_of(plain_name(cell), "id name label time timestamp date type");
  };
  const auto is_role = [](std::string_view cell) {
    return is_one_of(
        plain_name(cell),
        "agent robot node user neighbor neighbour friend follows hears parent child ego alter head tail u v i j");
  };
  if (is_role(row.at(0)) && is_role(row.at(1))) return true;
  if (are_serial_names(row.cells) || std::any_of(row.cells.begin(), row.cells.end(), is_heading)) return true;
  const bool others_agree = std::all_of(below.begin() + 1, below.end(),
                                        [&](const Row& other) { return other.cells.size() == table.usual_width(); });
  const bool is_all_words =
      std::none_of(row.cells.begin(), row.cells.end(), [&](std::string_view cell) { return table.is_number(cell); });
  for (std::size_t column = 3; is_all_words && column < row.cells.size(); ++column) {
    if (misfits(column)) return true;
  }
  return misfits(2) || (row.cells.size() > table.usual_width() && others_agree && !table.is_number(row.at(2)));
}

/// node1 and node2 may be agents, where the others are called so too.
bool is_heading_pair(const Table& table, std::size_t index, const EndColumns& pair) {
  const Row& row = table.sample()[index];
  const std::vector<std::string> own = words_in_name(row.at(pair.source));
  const auto below = table.sample().subspan(index + 1);
  if (below.size() == 2 && are_serial_names(row.cells)) return false;  // It may head a matrix.
  return !recurs(table, index, row.at(pair.source)) && !recurs(table, index, row.at(pair.target)) &&
         std::none_of(below.begin(), below.end(), [&](const Row& other) {
           const std::vector<std::string> words = words_in_name(other.at(pair.source));
           return words.size() == own.size() && words.front() == own.front();
         });
}

/// SNAP and numpy put the column names in a comment.
std::vector<std::string> header_in_comment(const Table& table, std::size_t first_row) {
  std::vector<std::string> header;
  for (const std::string_view comment : table.comments_above(first_row)) {
    for (const char delimiter : {table.delimiter(), RowReader::blanks, ','}) {
      Row row;
      if (comment.find('"') == std::string_view::npos) RowReader(comment, delimiter, {table.file().name, 1}).next(row);
      if (row.cells.size() == table.usual_width() && find_name(row.cells, Meaning::source) &&
          find_name(row.cells, Meaning::target))
        header.assign(row.cells.begin(), row.cells.end());
    }
  }
  return header;
}

struct KnownHeader {
  std::size_t row = 0;
  std::size_t ends = 0;
};

std::optional<KnownHeader> find_known_header(const Table& table, const ReadOptions& options) {
  std::optional<KnownHeader> best;
  std::size_t best_score = 0;
  for (std::size_t index = 0; index < std::min(table.sample().size(), most_title_rows); ++index) {
    const Cells cells = table.sample()[index].cells;
    const auto is_number = [&](std::string_view cell) { return table.is_number(cell); };
    if (cells.size() > 1 && table.is_number(cells[0]) && table.is_number(cells[1])) break;
    if (cells.size() < 2 || std::any_of(cells.begin(), cells.end(), is_number)) continue;
    std::size_t known = 0;
    const auto count = [&](const std::string& option, Meaning meaning) {
      const auto column = column_named(cells, option) ? column_named(cells, option) : find_name(cells, meaning);
      if (column && !recurs(table, index, cells[*column])) ++known;
    };
    count(options.source_column, Meaning::source);
    count(options.target_column, Meaning::target);
    if (const auto pair = known < 2 ? find_paired_ends(cells) : std::nullopt;
        pair && index < table.sample().size() - 1 && is_heading_pair(table, index, *pair))
      known = 2;
    const std::size_t known_ends = known;
    count(options.weight_column, Meaning::weight);
    // Below the first row, one known word may be an agent's name. A title may use known words, but not the table's
    // width.
    const std::size_t score = 2 * known + (cells.size() == table.usual_width() ? 1 : 0);
    const bool convincing = known_ends == 2 || (known > 0 && index == 0 && cells.size() == table.usual_width());
    if (convincing && score > best_score) {
      best = {index, known_ends};
      best_score = score;
    }
  }
  return best;
}

void find_start(const Table& table, const ReadOptions& options, EdgeLayout& layout) {
  std::optional<std::size_t> header;
  if (const std::optional<KnownHeader> known = find_known_header(table, options)) {
    header = known->row;
    layout.first_row = known->row + 1;
  } else {
    while (layout.first_row < most_title_rows && is_preamble(table, layout.first_row)) ++layout.first_row;
    layout.header = header_in_comment(table, layout.first_row);
    // R leaves out the name of its column of row numbers.
    const std::size_t above = layout.first_row > 0 ? table.sample()[layout.first_row - 1].cells.size() : 0;
    const bool fits = above == table.usual_width() ||
                      (above + 1 == table.usual_width() && above > 1 && has_row_numbers(table, layout.first_row));
    if (layout.header.empty() && fits) header = layout.first_row - 1;
  }
  if (const std::size_t titles = header.value_or(layout.first_row); titles > 0) {
    layout.notes.push_back(fmt::format("what stands above line {} was taken for a title", table.sample()[titles].line));
  }
  if (header) {
    layout.header.assign(table.sample()[*header].cells.begin(), table.sample()[*header].cells.end());
    if (layout.header.size() + 1 == table.usual_width() && has_row_numbers(table, layout.first_row))
      layout.header.insert(layout.header.begin(), "");
  }
}

void read_opening_comments(const Table& table, EdgeLayout& layout) {
  bool follows_konect_banner = false;
  for (const std::string_view comment : table.comments_above(layout.first_row)) {
    const std::string said = lowercase(comment) + ' ';
    Row words;
    if (said.find('"') == std::string::npos) RowReader(said, RowReader::blanks, {table.file().name, 1}).next(words);
    if (words.at(0) == "nodes:" && words.at(2) == "edges:") layout.claimed_links = parse_count(words.at(3));  // SNAP
    if (follows_konect_banner) layout.claimed_links = words.cells.size() == 3 ? parse_count(words.at(0)) : std::nullopt;
    follows_konect_banner = said.starts_with("sym ") || said.starts_with("asym ");
    if (said.starts_with("bip ")) {
      throw InputError({table.file().name},
                       in_quotes(comment) + " marks a bipartite network, whose two columns number different things",
                       "give the agents distinct names and remove that comment");
    }
    if (said.starts_with("sym ") || said.starts_with("undirected graph")) {
      layout.undirected = true;
      layout.notes.push_back("links go both ways, since the file says " + in_quotes(comment));
    }
  }
}

}  // namespace

std::optional<std::size_t> count_named_ends(const Table& table, const ReadOptions& options) {
  if (const std::optional<KnownHeader> known = find_known_header(table, options)) return known->ends;
  return header_in_comment(table, 0).empty() ? std::nullopt : std::optional<std::size_t>(2);
}

bool has_row_numbers(const Table& table, std::size_t first_row) {
  const auto body = table.sample().subspan(first_row);
  std::size_t number = 0;
  return body.size() > 1 && std::all_of(body.begin(), body.end(), [&](const Row& row) {
           return row.starts_quoted && row.at(0) == std::to_string(++number);
         });
}

EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options) {
  EdgeLayout layout;
  find_start(table, options, layout);
  read_opening_comments(table, layout);
  find_columns(table, options, layout);
  return layout;
}

}  // namespace lento
