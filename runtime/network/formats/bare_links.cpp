#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/network/formats/bare_links.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/time_column.hpp"

namespace lento {
namespace {

using BareRows = std::span<const Row>;

constexpr std::size_t most_link_cells = 4;

/// An arrow, `1:` before a list of neighbors, or a piece of a printed Python list or dictionary.
bool is_syntax(std::string_view cell) {
  const auto count = [&](std::string_view marks) {
    return std::ranges::count_if(cell, [&](char letter) { return marks.find(letter) != std::string_view::npos; });
  };
  const auto has = [&](std::string_view mark) { return cell.find(mark) != std::string_view::npos; };
  const bool is_line = !cell.empty() && cell.find_first_not_of("-<>=") == std::string_view::npos;
  return is_line || has("->") || has("<-") || has("→") || has("←") || has("↔") || cell.ends_with(':') || has(": ") ||
         cell.starts_with('{') || count("([") != count(")]");
}

/// `1,"2,3"` or `a,[b c]`: second cells that are no agent, but made of several.
bool has_neighbor_lists(BareRows rows) {
  const std::set<std::string_view> sources = cells_in(rows, 0);
  const auto is_list = [&](const Row& row) {
    std::string cell(row.at(1));
    std::ranges::replace_if(
        cell, [](char letter) { return std::string_view(",;|[]'").find(letter) != std::string_view::npos; }, ' ');
    const std::vector<std::string_view> parts = words_of(cell);
    return parts.size() > 1 && std::ranges::all_of(parts, [&](auto part) { return sources.contains(part); });
  };
  return sources.size() == rows.size() && std::ranges::any_of(rows, is_list);
}

/// Each agent has one row, and other agents stand where a weight and a time would.
bool is_adjacency_list(BareRows rows) {
  std::map<std::string_view, std::set<std::string_view>> lists;
  std::size_t widest = 0;
  for (const Row& row : rows) {
    const auto [list, is_new] = lists.try_emplace(row.at(0), row.cells.begin(), row.cells.end());
    if (!is_new || list->second.size() < row.cells.size()) return false;
    widest = std::max(widest, row.cells.size());
  }
  std::size_t further_cells = 0;
  std::size_t agents = 0;
  bool is_mutual = true;
  for (const Row& row : rows) {
    for (std::size_t column = 1; column < row.cells.size(); ++column) {
      const auto list = lists.find(row.at(column));
      is_mutual = is_mutual && (list == lists.end() || list->second.contains(row.at(0)));
      further_cells += column >= 2 ? 1U : 0U;
      agents += column >= 2 && list != lists.end() ? 1U : 0U;
    }
  }
  // In three full columns, small weights are agents' numbers by chance. Those agents then do not list this one in turn.
  const bool could_be_weights =
      widest == 3 && std::ranges::all_of(rows.subspan(1), [](const Row& row) { return row.cells.size() == 3; });
  return 2 * agents > further_cells && (!could_be_weights || is_mutual);
}

/// METIS: the counts of nodes and edges, and then each node's neighbors. With two each, they look like links.
bool is_metis_ring(BareRows rows) {
  const auto lists = [&](std::size_t node, std::size_t other) {
    return node >= 1 && node < rows.size() && node != other &&
           std::ranges::count(rows[node].cells, std::to_string(other)) == 1;
  };
  for (std::size_t node = 1; node < rows.size(); ++node) {
    for (const std::string_view cell : rows[node].cells) {
      if (!lists(parse_count(cell).value_or(0), node)) return false;
    }
  }
  return rows.size() > 3 && parse_count(rows[0].at(0)) == rows.size() - 1;
}

/// Nothing but 0, 1 and -1, in more rows than two agents have links.
bool is_incidence_matrix(BareRows rows) {
  const auto is_entry = [](std::string_view cell) {
    const double number = parse_number(cell).value_or(2);
    return number == 0 || std::abs(number) == 1;
  };
  return rows.size() > 2 &&
         std::ranges::all_of(rows, [&](auto& row) { return std::ranges::all_of(row.cells, is_entry); });
}

/// A row of sources above a row of targets, as PyTorch Geometric has them.
bool has_links_in_columns(BareRows rows) {
  if (rows.size() < 2 || rows.size() > 3 || rows[1].cells.size() < rows.size() + 2) return false;
  return std::ranges::all_of(rows[1].cells, [&](auto cell) { return std::ranges::count(rows[0].cells, cell) > 0; });
}

/// Names in one column beside numbers in the other: agents with a value or a label, or the neighbors of an LGL file.
bool pairs_names_with_numbers(const Table& table, BareRows rows) {
  const auto pairs = [&](std::size_t names, std::size_t numbers) {
    return table.numbers_in_column(rows, names) == 0 && table.numbers_in_column(rows, numbers) == rows.size() &&
           cells_in(rows, names).size() > 1;  // One name may be the hub of a star.
  };
  return pairs(0, 1) || pairs(1, 0);
}

/// Where no source is also a target, the first column may be a time or an id before the two ends, or an agent before
/// its coordinates.
bool has_ends_elsewhere(BareRows rows) {
  constexpr std::size_t least_rows = 4;
  const std::set<std::string_view> first = cells_in(rows, 0);
  const std::set<std::string_view> second = cells_in(rows, 1);
  if (std::ranges::any_of(first, [&](auto cell) { return second.contains(cell); })) return false;
  const auto is_fraction = [](std::string_view cell) { return std::fmod(parse_number(cell).value_or(0), 1) != 0; };
  const auto agents_in_third = static_cast<std::size_t>(std::ranges::count_if(
      rows, [&](const Row& row) { return row.at(2) != row.at(1) && second.contains(row.at(2)); }));
  return (first.size() > 1 && std::ranges::any_of(second, is_fraction)) ||
         (rows.size() >= least_rows && 2 * first.size() > rows.size() && 2 * agents_in_third > rows.size());
}

/// TGF lists the nodes with their labels, then a line with a #, and then the links.
bool has_tgf_labels(const Table& table, BareRows rows) {
  return table.is_number(rows[0].at(0)) && !table.is_number(rows[0].at(1)) &&
         table.file().content.find("\n#\n") != std::string::npos;
}

/// DIMACS starts its links with a letter, below the line `p KIND NODES LINKS`.
bool has_dimacs_problem_line(const Table& table) {
  return std::ranges::any_of(table.sample(), [&](const Row& row) {
    return row.cells.size() == 4 && row.at(0) == "p" && !table.is_number(row.at(1)) && parse_count(row.at(3));
  });
}

const char* other_shape_of(const Table& table, BareRows rows) {
  const auto has_syntax = [](const Row& row) {
    return !row.starts_quoted && (is_syntax(row.at(0)) || is_syntax(row.at(1)));
  };
  if (std::ranges::any_of(rows, has_syntax)) return "arrows, lists or other syntax in place of names";
  if (has_neighbor_lists(rows) || is_adjacency_list(rows) || is_metis_ring(rows)) return "an adjacency list";
  if (is_incidence_matrix(rows)) return "an incidence matrix";
  if (has_links_in_columns(rows)) return "a link in each column";
  if (has_ends_elsewhere(rows)) return "other things than a link's ends in its first two columns";
  if (has_dimacs_problem_line(table) || has_tgf_labels(table, rows)) return "other lines beside its links";
  return pairs_names_with_numbers(table, rows) ? "names beside numbers" : nullptr;
}

/// What the column holds, if that is plainly not weights.
const char* other_use_of(BareRows rows, std::size_t column) {
  const auto is_flag = [&](const Row& row) { return is_one_of(lowercase(row.at(column)), "true false"); };
  const auto is_time = [&](const Row& row) { return epoch_unit(parse_number(row.at(column)).value_or(0)).has_value(); };
  // A rate in bits a second is as large as an epoch, but round.
  const auto is_round = [&](const Row& row) { return row.at(column).ends_with("0000000"); };
  // A few weights may well be 1, 2, 3.
  constexpr std::size_t least_from_zero = 4;
  constexpr std::size_t least_from_one = 10;
  if (std::ranges::all_of(rows, is_flag)) return "flags";
  if (std::ranges::all_of(rows, is_time) && !std::ranges::all_of(rows, is_round)) return "times since 1970";
  const bool numbers_rows = (rows.size() >= least_from_zero && counts_rows(rows, column, 0)) ||
                            (rows.size() >= least_from_one && counts_rows(rows, column, 1));
  return numbers_rows ? "the rows' numbers" : nullptr;
}

}  // namespace

void require_bare_links(const Table& table, const EdgeLayout& layout) {
  const BareRows rows = table.sample().subspan(layout.first_row);
  if (const char* shape = other_shape_of(table, rows)) {
    throw InputError(layout.place, fmt::format("this has no header, and seems to hold {}", shape),
                     fmt::format("{}; if each row is a link already, add that header", link_table_remedy));
  }
  if (const char* use = layout.has_weights_by_position ? other_use_of(rows, 2) : nullptr) {
    throw InputError(layout.place, fmt::format("column 3 holds {}, such as {}", use, in_quotes(rows[0].at(2))),
                     "leave it out with --ignore-weights, or name the weights' column with --weight-column");
  }
}

void require_bare_link(const Table& table, const Row& row) {
  const bool has_weight = row.at(2).starts_with('{') || table.is_number(row.at(2));
  if (row.cells.size() <= 2 || (has_weight && row.cells.size() <= most_link_cells)) return;
  throw InputError(
      table.place_of(row),
      fmt::format("the row {} is not a source, a target, a weight and perhaps a time",
                  in_quotes(fmt::format("{}", fmt::join(row.cells, " ")))),
      fmt::format("{}, and quote names that have spaces; or name the ends with --source-column and --target-column",
                  link_table_remedy));
}

}  // namespace lento
