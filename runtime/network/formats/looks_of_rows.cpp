#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

#include "runtime/network/formats/looks.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

using Names = std::set<std::string_view>;

bool all_rows(std::span<const Row> rows, const auto& holds) { return std::all_of(rows.begin(), rows.end(), holds); }

std::size_t count_among(const Names& some, const Names& others) {
  return static_cast<std::size_t>(
      std::count_if(some.begin(), some.end(), [&](std::string_view name) { return others.contains(name); }));
}

const Row& longest_of(std::span<const Row> rows) {
  return *std::max_element(rows.begin(), rows.end(),
                           [](const Row& one, const Row& other) { return one.cells.size() < other.cells.size(); });
}

bool is_ragged(std::span<const Row> rows) {
  return !all_rows(rows, [&](const Row& row) { return row.cells.size() == rows.front().cells.size(); });
}

/// The words of the first lines that have any, comments too.
std::vector<std::vector<std::string_view>> first_words(std::string_view text) {
  constexpr std::size_t enough = 1000;
  std::vector<std::vector<std::string_view>> lines;
  while (!text.empty() && lines.size() < enough) {
    if (auto words = words_of(take_line(text).substr(0, enough)); !words.empty()) lines.push_back(std::move(words));
  }
  return lines;
}

}  // namespace

void Looks::take_rows(const Table& of_table) {
  table = &of_table;
  rows = of_table.sample();
}

namespace looks {

/// NODES LINKS [FORM], and then a line of neighbors for each node, in which every link stands twice.
bool metis(const Looks& file) {
  const Row& counts = file.rows.front();
  const std::uint64_t nodes = parse_count(counts.at(0)).value_or(0);
  const std::uint64_t links = parse_count(counts.at(1)).value_or(0);
  const std::uint64_t form = parse_count(counts.at(2)).value_or(0);
  if (nodes < 3 || links == 0 || counts.cells.size() > 4 || form % 10 > 1 || form / 10 > 1) return false;
  const std::size_t node_weights = form / 10 * parse_count(counts.at(3)).value_or(1);
  std::string_view text = file.text;
  for (std::size_t line = 0; line < counts.line; ++line) static_cast<void>(take_line(text));
  std::uint64_t ends = 0;
  std::uint64_t asymmetry = 0;
  for (std::uint64_t node = 1; !text.empty();) {
    const std::vector<std::string_view> words = words_of(take_line(text));
    if (!words.empty() && is_comment(words[0])) continue;
    for (std::size_t index = node_weights; index < words.size(); index += 1 + form % 10) {
      const std::uint64_t other = parse_count(words[index]).value_or(0);
      if (node > nodes || other == 0 || other > nodes || other == node || ++ends > 2 * links) return false;
      asymmetry += node * node * other - other * other * node;
    }
    ++node;
  }
  return ends == 2 * links && asymmetry == 0;
}

/// `# NAME`, and below it that one's neighbors, of which some head a list too.
bool lgl(const Looks& file) {
  const auto lines = first_words(file.text);
  Names heads;
  Names neighbors;
  std::string_view head;
  for (const auto& words : lines) {
    const bool is_head = words[0] == "#";
    if (is_head ? words.size() != 2 : head.empty() || words.size() > 2 || words[0] == head) return false;
    if (!is_head && words.size() == 2 && !parse_number(words[1])) return false;
    if (is_head) head = words[1];
    (is_head ? heads : neighbors).insert(is_head ? head : words[0]);
  }
  return count_among(heads, neighbors) > 0;
}

/// Nodes with their labels, a #, and links between those nodes.
bool tgf(const Looks& file) {
  const auto lines = first_words(file.text);
  const auto mark = std::find(lines.begin(), lines.end(), std::vector<std::string_view>{"#"});
  if (mark == lines.end() || mark + 1 == lines.end()) return false;
  Names nodes;
  const auto is_link = [&](const auto& words) {
    return words.size() >= 2 && nodes.contains(words[0]) && nodes.contains(words[1]);
  };
  return std::all_of(lines.begin(), mark, [&](const auto& words) { return nodes.insert(words[0]).second; }) &&
         std::all_of(mark + 1, lines.end(), is_link) && std::none_of(lines.begin(), mark, is_link);
}

bool arrows(const Looks& file) {
  const auto arrowed = std::count_if(file.rows.begin(), file.rows.end(), [](const Row& row) {
    constexpr std::array marks{"->", "<-", "--", "=>", "→", "←", "↔"};
    return std::any_of(marks.begin(), marks.end(), [&](std::string_view mark) {
      const bool is_inside = row.at(0).find(mark) != std::string_view::npos && (mark != "--" || row.cells.size() == 1);
      return is_inside || (row.at(1).find(mark) != std::string_view::npos && row.at(1).size() <= 4);
    });
  });
  return 2 * static_cast<std::size_t>(arrowed) > file.rows.size();
}

/// The third column holds agents, and the second a few words that are none.
bool sif(const Looks& file) {
  const Names first = cells_in(file.rows, 0);
  const Names second = cells_in(file.rows, 1);
  const Names third = cells_in(file.rows, 2);
  const bool has_relations = all_rows(file.rows, [&](const Row& row) {
    return row.cells.size() == 1 ||
           (row.cells.size() >= 3 && !file.table->is_number(row.at(1)) && row.at(0) != row.at(2));
  });
  return has_relations && 2 * second.size() <= file.rows.size() && count_among(second, first) == 0 &&
         third.size() > 1 && 2 * count_among(third, first) >= third.size();
}

/// Agents' names stand where weights would, or after a colon, or on lines of their own below a count.
bool adjacency_list(const Looks& file) {
  const std::span<const Row> rows = file.rows;
  if (rows.size() < 2) return false;
  if (all_rows(rows, [](const Row& row) {
        return row.at(0).ends_with(':') || row.at(0).find(": ") != std::string_view::npos;
      }))
    return true;
  if (rows[0].cells.size() == 2 && parse_count(rows[0].at(1)) && rows[1].at(1).starts_with('{')) return true;
  const Names agents = cells_in(rows, 0);
  const auto lists_agents = [&](const Row& row) {
    // A name may stand twice, for parallel links. A number that does is more likely a weight.
    const Names cells(row.cells.begin(), row.cells.end());
    return count_among(cells, agents) == (file.table->is_number(row.cells.back()) ? row.cells.size() : cells.size());
  };
  const Row& longest = longest_of(rows);
  const bool could_be_weight = longest.cells.size() == 3 && file.table->is_number(longest.at(2));
  const bool has_header = !agents.contains(rows[0].at(1)) && rows[0].cells.size() + 1 >= longest.cells.size() &&
                          !is_ragged(rows.subspan(1));
  if (longest.cells.size() < 3 || could_be_weight || has_header || !lists_agents(longest)) return false;
  // A matrix leaves its zeros out.
  if (!all_rows(rows, [](const Row& row) { return std::count(row.cells.begin(), row.cells.end(), "") == 0; }))
    return false;
  // A title makes a labelled matrix seem ragged.
  const std::size_t width = longest.cells.size();
  if (rows.size() > width && rows[rows.size() - width].cells == longest.cells && !is_ragged(rows.last(width)) &&
      !all_rows(rows.last(width), lists_agents))
    return false;
  if (is_ragged(rows)) return agents.size() + 1 >= rows.size();
  // A square of numbers is the matrix reader's to judge.
  const bool may_be_matrix = rows.size() <= longest.cells.size() + 1 && file.table->is_number(longest.at(2));
  return agents.size() == rows.size() && !may_be_matrix && all_rows(rows, lists_agents);
}

/// A row of sources, a row of targets and perhaps one of weights, as PyTorch Geometric has them.
bool link_columns(const Looks& file) {
  const std::span<const Row> rows = file.rows;
  const std::size_t links = rows.front().cells.size();
  if (rows.size() < 2 || rows.size() > 3 || links < rows.size() + 2 || is_ragged(rows)) return false;
  const Names sources(rows[0].cells.begin(), rows[0].cells.end());
  const Names targets(rows[1].cells.begin(), rows[1].cells.end());
  std::size_t loops = 0;
  for (std::size_t link = 0; link < links; ++link) loops += rows[0].at(link) == rows[1].at(link) ? 1U : 0U;
  const bool are_names = std::none_of(sources.begin(), sources.end(), [](std::string_view cell) {
    const double number = parse_number(cell).value_or(0);
    return number != std::floor(number);
  });
  if (file.table->is_number(rows[0].at(0)) != file.table->is_number(rows[0].cells.back())) return false;
  return are_names && 4 * loops < links && sources.size() + targets.size() > 4 &&
         2 * count_among(targets, sources) >= targets.size();
}

/// No square, and nothing in it but 0, 1 and -1.
bool incidence(const Looks& file) {
  const std::size_t width = file.rows[0].cells.size();
  const bool has_sign = cells_in(file.rows, 0).contains("-1") || cells_in(file.rows, 1).contains("-1");
  const auto is_entry = [](std::string_view cell) {
    const double number = parse_number(cell).value_or(2);
    return number == 0 || std::abs(number) == 1;
  };
  return file.table->sample_is_whole() && file.rows.size() > 2 && file.rows.size() != width &&
         (has_sign || (width > 2 && cells_in(file.rows, 0).size() < file.rows.size())) && !is_ragged(file.rows) &&
         all_rows(file.rows, [&](const Row& row) { return std::all_of(row.cells.begin(), row.cells.end(), is_entry); });
}

/// Numbers under labels that no row has.
bool two_mode(const Looks& file) {
  const Row& header = file.rows[0];
  const std::span<const Row> body = file.rows.subspan(1);
  const Names labels(header.cells.begin() + 1, header.cells.end());
  const bool has_names = file.table->numbers_in_column(body, 0) == 0;
  // Other numbers than flags may be links below numbered rows, and what is known of agents beside their names.
  const bool may_weigh = has_names && !find_name(header.cells, Meaning::agent);
  const bool has_entries = all_rows(body, [&](const Row& row) {
    return std::all_of(row.cells.begin() + 1, row.cells.end(), [&](auto cell) {
      return is_one_of(cell, "0 1 -1") || cell.empty() || (may_weigh && file.table->is_number(cell));
    });
  });
  return body.size() > 1 && labels.size() > 1 && has_entries && cells_in(body, 0).size() == body.size() &&
         (has_names || (!file.table->is_number(header.at(1)) && cells_in(body, 2).contains("0"))) &&
         body.size() != labels.size() && count_among(labels, cells_in(body, 0)) == 0;
}

/// Under a header such as robot,left,right, each agent has one row, which names other agents and nothing else.
bool neighbor_columns(const Looks& file) {
  const Row& header = file.rows[0];
  const std::span<const Row> body = file.rows.subspan(1);
  const auto stem_of = [&](std::size_t column) {
    std::string stem = plain_name(header.at(column));
    std::erase_if(stem, is_digit);
    return stem;
  };
  const std::size_t last = header.cells.size() - 1;
  const Names agents = cells_in(body, 0);
  if (last < 2 || agents.size() < body.size() || agents.contains(header.at(last)) || stem_of(last) == stem_of(0) ||
      stem_of(last).empty() || count_among(cells_in(body, last - 1), agents) < 2)
    return false;
  if (stem_of(last) == stem_of(last - 1) &&
      (last > 2 || !names_row_numbers(header.at(0)) || is_one_of(stem_of(last), "neighbor neighbour nbr friend peer")))
    return true;
  return !names_row_numbers(header.at(0)) && !names_no_end(header.at(0)) && !find_name(header.cells, Meaning::weight) &&
         file.table->sample_is_whole() && count_among(cells_in(body, 2), agents) > 2 &&
         all_rows(body, [&](const Row& row) {
           return count_among(Names(row.cells.begin(), row.cells.end()), agents) == row.cells.size();
         });
}

/// 1,"2,3" or a,[b c]: a second cell that is no agent, but made of several.
bool neighbor_lists(const Looks& file) {
  const Names agents = cells_in(file.rows, 0);
  const auto is_list = [&](const Row& row) {
    std::string cell(row.at(1));
    std::ranges::replace_if(
        cell, [](char letter) { return std::strchr(",;|[]{}'", letter) != nullptr; }, ' ');
    const std::vector<std::string_view> parts = words_of(cell);
    return parts.size() > 1 && !agents.contains(row.at(1)) &&
           count_among(Names(parts.begin(), parts.end()), agents) == parts.size();
  };
  return agents.size() == file.rows.size() && std::count_if(file.rows.begin(), file.rows.end(), is_list) > 1;
}

/// `robot 1 robot 2`, or `New York Boston` beside `Boston Salem`.
bool spaced_names(const Looks& file) {
  const std::span<const Row> rows = file.rows;
  const Row& longest = longest_of(rows);
  if (file.table->delimiter() != RowReader::blanks || rows.size() < 2 || longest.cells.size() < 3 ||
      file.table->numbers_in_column(rows, 0) > 0)
    return false;
  const Names first = cells_in(rows, 0);
  const Names second = cells_in(rows, 1);
  if (all_rows(rows, [&](const Row& row) { return row.cells.size() >= 4 && !file.table->is_number(row.at(2)); }))
    return count_among(first, second) == 0 && count_among(cells_in(rows, 2), first) > 0 &&
           count_among(cells_in(rows, 3), second) > 0;
  const auto is_name = [&](std::string_view word) {
    return !file.table->is_number(word) && (first.contains(word) || second.contains(word));
  };
  return is_ragged(rows) && std::count_if(rows.begin(), rows.end(), [&](const Row& row) {
                              return row.cells.size() > 2 && is_name(row.cells.back());
                            }) > 1;
}

}  // namespace looks
}  // namespace lento
