#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "runtime/network/formats/edge_layout.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

/// node1 and node2 may be agents, where the others are called so too.
bool is_heading_pair(const Table& table, const TableHeader& header, const EndColumns& pair) {
  const std::vector<std::string> own = words_in_name(header.names[pair.source]);
  const auto below = table.sample().subspan(header.first_row);
  if (below.empty() || (below.size() == 2 && are_serial_names(header.names))) return false;  // It may head a matrix.
  return !recurs(table, header.first_row, header.names[pair.source]) &&
         !recurs(table, header.first_row, header.names[pair.target]) &&
         std::none_of(below.begin(), below.end(), [&](const Row& other) {
           const std::vector<std::string> words = words_in_name(other.at(pair.source));
           return words.size() == own.size() && words.front() == own.front();
         });
}

constexpr std::size_t worth_of_an_end = 2;  // And a weight is worth 1.

std::size_t recognize_links(const Table& table, const ReadOptions& options, const TableHeader& header) {
  const std::span<const std::string_view> names = header.names;
  if (std::any_of(names.begin(), names.end(), [&](std::string_view name) { return table.is_number(name); })) return 0;
  const auto count = [&](const std::string& option, Meaning meaning) -> std::size_t {
    const auto column = column_named(names, option) ? column_named(names, option) : find_name(names, meaning);
    return column && !recurs(table, header.first_row, names[*column]) ? 1 : 0;
  };
  std::size_t ends = count(options.source_column, Meaning::source) + count(options.target_column, Meaning::target);
  if (const auto pair = ends < 2 ? find_paired_ends(names) : std::nullopt;
      pair && is_heading_pair(table, header, *pair))
    ends = 2;
  // Below the first row, one known word may be an agent's name, and in a comment just a word.
  const bool is_on_top = header.first_row == 1 && !header.is_comment && table.fits(names.size());
  return ends == 2 || is_on_top ? worth_of_an_end * ends + count(options.weight_column, Meaning::weight) : 0;
}

TableHeader header_of_links(const Table& table, const ReadOptions& options) {
  return find_header(table, [&](const TableHeader& header) { return recognize_links(table, options, header); });
}

void read_opening_comments(const Table& table, EdgeLayout& layout) {
  bool follows_konect_banner = false;
  for (const auto& [comment, line] : table.comments_above(layout.first_row)) {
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
  const std::size_t known = header_of_links(table, options).known;
  return known > 0 ? std::optional(known / worth_of_an_end) : std::nullopt;
}

EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options) {
  EdgeLayout layout{header_of_links(table, options)};
  read_opening_comments(table, layout);
  find_columns(table, options, layout);
  return layout;
}

}  // namespace lento
