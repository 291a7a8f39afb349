#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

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
  if (const auto pair = ends < 2 ? find_ends(names) : std::nullopt; pair && is_heading_pair(table, header, *pair))
    ends = 2;
  // Below the first row, one known word may be an agent's name, and in a comment just a word.
  const bool is_on_top = header.first_row == 1 && !header.is_comment && table.fits(names.size());
  return ends == 2 || is_on_top ? worth_of_an_end * ends + count(options.weight_column, Meaning::weight) : 0;
}

TableHeader header_of_links(const Table& table, const ReadOptions& options) {
  return find_header(table, [&](const TableHeader& header) { return recognize_links(table, options, header); });
}

std::optional<std::size_t> column_for(const TableHeader& header, const std::string& option, Meaning meaning) {
  if (!option.empty()) return header.column(option);
  const std::optional<std::size_t> column = find_name(header.names, meaning);
  if (column && column_named(std::span(header.names).subspan(*column + 1), header.names[*column])) {
    throw InputError(header.place, "two columns are called " + in_quotes(header.names[*column]),
                     "rename one, or choose it by number with --source-column, --target-column or --weight-column");
  }
  return column;
}

void choose_ends(const ReadOptions& options, EdgeLayout& layout) {
  std::optional<std::size_t> source = column_for(layout, options.source_column, Meaning::source);
  std::optional<std::size_t> target = column_for(layout, options.target_column, Meaning::target);
  if (const std::optional<EndColumns> ends = layout.names.empty() ? EndColumns() : find_ends(layout.names)) {
    if (options.source_column.empty()) source = ends->source;
    if (options.target_column.empty()) target = ends->target;
  }
  if (!source || !target) {
    throw InputError(
        layout.place,
        fmt::format("the header {} does not tell which column holds a link's {}",
                    in_quotes(fmt::format("{}", fmt::join(layout.names, ","))), source ? "target" : "source"),
        "list one link a line under the header source,target,weight, or name the columns with "
        "--source-column and --target-column; the target listens to the source");
  }
  if (source == target)
    throw InputError(layout.place, "source and target are both " + layout.describe(*source),
                     "name two different ones with --source-column and --target-column");
  layout.source = *source;
  layout.target = *target;
}

/// A run's links.csv has a row for each change of a link, and none for a link that never changed.
void refuse_log_of_changes(const TableHeader& header) {
  const auto has = [&](const char* name) { return column_named(header.names, name).has_value(); };
  if (has("time") && has("source") && (has("active") || has("tempo")))
    throw InputError(
        header.place, "this seems to be a run's log of changes",
        "take network.csv beside it for all links, or for the kept ones what lento export --to graphml writes");
}

/// A column such as rssi or latency may be meant as the weights, or may be their opposite. Only the user knows.
void refuse_unnamed_weights(const Table& table, const EdgeLayout& layout) {
  const std::span<const Row> body = table.sample().subspan(layout.first_row);
  for (std::size_t column = 0; column < layout.width; ++column) {
    const bool is_named = column < layout.names.size();
    if (column == layout.source || column == layout.target || (is_named && !could_be_weights(layout.names[column])))
      continue;
    const auto filled = std::ranges::count_if(body, [&](const Row& row) { return !row.at(column).empty(); });
    const auto numbers = std::ranges::count_if(body, [&](const Row& row) {
      return table.is_number(row.at(column).substr(0, row.at(column).find_first_of(" %")));  // Also -60 dBm and 90%.
    });
    if (2 * numbers <= filled) continue;
    throw InputError(layout.place, layout.describe(column) + " holds numbers, but is not known to be the weights",
                     "if a greater number is a stronger link, name it with --weight-column, or call the columns "
                     "source,target,weight; --ignore-weights lets every link weigh 1");
  }
}

void choose_other_columns(const Table& table, const ReadOptions& options, EdgeLayout& layout) {
  const std::span<const Row> body = table.sample().subspan(layout.first_row);
  const bool has_dictionaries = std::ranges::any_of(body, [](const Row& row) { return row.at(2).starts_with('{'); });
  layout.has_weights_by_position = layout.names.empty() && std::max(layout.source, layout.target) == 1 &&
                                   !options.ignore_weights && (options.weight_column.empty() || has_dictionaries);
  if (!options.ignore_weights && !layout.has_weights_by_position) {
    layout.weight = column_for(layout, options.weight_column, Meaning::weight);
    if (!layout.weight) refuse_unnamed_weights(table, layout);
  }
  std::vector<std::optional<std::size_t>> used{layout.source, layout.target, layout.weight};
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    if (std::ranges::count(used, column) > 0) continue;
    const std::optional<DirectionField> field = DirectionField::called(layout.names[column]);
    if (field) layout.directions.push_back({column, *field});
    if (plain_name(layout.names[column]) == "keep") layout.keep = column;
    if (field || layout.keep == column) used.emplace_back(column);
  }
  if (layout.has_weights_by_position) used.emplace_back(2);
  if (const std::vector<std::string> unused = layout.unused(used); !unused.empty() && !options.ignore_weights)
    layout.notes.push_back("columns that are not used: " + list_some(unused));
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
    // A comment with a name for each column is the header. With fewer names, it still shows that position would
    // mislead.
    const std::optional<EndColumns> ends =
        layout.names.empty() && words.cells.size() == 2 ? find_ends(words.cells) : std::nullopt;
    if (ends && ends->source != 0) {
      throw InputError({table.file().name, line},
                       in_quotes(comment) + " puts the target first, but names only some columns",
                       "give every column a name");
    }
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
  if (options.format != Format::edges && options.source_column.empty()) refuse_log_of_changes(layout);
  choose_ends(options, layout);
  choose_other_columns(table, options, layout);
  return layout;
}

bool could_be_weights(std::string_view name) {
  const std::optional<DirectionField> field = DirectionField::called(name);
  return !names_row_numbers(name) && plain_name(name) != "keep" && !(field && field->is_flag());
}

}  // namespace lento
