#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/network/formats/bare_links.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"

namespace lento {
namespace {

/// The text of one value in a Python dictionary such as {'weight': np.float64(0.5), 'color': 'red'}.
std::optional<std::string_view> dictionary_value(std::string_view dictionary, std::string_view key) {
  const std::string lower = lowercase(dictionary);
  for (const char quote : {'\'', '"'}) {
    const std::string pattern = fmt::format("{0}{1}{0}:", quote, lowercase(key));
    const std::size_t found = lower.find(pattern);
    if (found == std::string::npos) continue;
    std::string_view value = dictionary.substr(found + pattern.size());
    value =
        value.substr(0, std::min({value.find(", "), value.find(",'"), value.find(",\""), value.find_first_of(")}")}));
    return trim(value.substr(value.find('(') + 1));
  }
  return std::nullopt;
}

class EdgeTableReader {
 public:
  EdgeTableReader(const Table& table, const ReadOptions& options)
      : table_(table), options_(options), layout_(find_edge_layout(table, options)), builder_(table.file().name) {}

  LoadedNetwork read() && {
    for (std::string& note : layout_.notes) builder_.note(std::move(note));
    const bool names_ends = !options_.source_column.empty() || !options_.target_column.empty();
    if (layout_.names.empty() && !names_ends && options_.format != Format::edges) require_bare_links(table_, layout_);
    RowReader rows = table_.rows();
    Row first;
    for (std::size_t index = 0; index <= layout_.first_row; ++index) rows.next(first);
    // Without a header, whether the first row is a link shows only against all the others.
    const bool is_doubtful = layout_.names.empty() && !first.cells.empty();
    if (!is_doubtful && !first.cells.empty()) add(first);
    for (Row row; rows.next(row); ++later_rows_) add(row);
    if (totals_line_ != 0) {
      throw InputError({table_.file().name, totals_line_}, "this seems to be a row of totals",
                       "remove it, or if it is a link, move it up");
    }
    if (is_doubtful && !is_count_line(first)) {
      refuse_possible_header(first);
      add(first);
    }
    if (layout_.claimed_links > later_rows_ + 1) {
      throw InputError({table_.file().name},
                       fmt::format("the opening comment claims {} links, but {} follow", *layout_.claimed_links,
                                   later_rows_ + (first.cells.empty() ? 0 : 1)),
                       "get the whole file, or remove that comment");
    }
    if (not_kept_ > 0) builder_.note(fmt::format("{} links are left out, since their keep is 0", not_kept_));
    if (layout_.has_weights_by_position && !options_.weight_column.empty() && weighted_ == 0)
      throw InputError({table_.file().name}, "no link has the attribute " + in_quotes(options_.weight_column),
                       "name one that the dictionaries have, or leave --weight-column out");
    if (weighted_ > 0 && empty_weight_line_ != 0)
      throw InputError({table_.file().name, empty_weight_line_}, "the weight is empty",
                       "fill it in, or remove the row");
    if (weighted_ > 0 && unweighted_ > 0)
      builder_.note(fmt::format("{} of the links have no weight, and weigh 1", unweighted_));
    for (const Comment& comment : rows.doubtful_comments()) refuse_possible_link(comment);
    refuse_doubtful_names();
    reverses_.add_to(builder_);
    LoadedNetwork loaded = std::move(builder_).build();
    loaded.format = "edge table";
    return loaded;
  }

 private:
  void add(const Row& row) {
    builder_.at_line(row.line);
    const std::string_view source = row.at(layout_.source);
    const std::string_view target = row.at(layout_.target);
    if (!layout_.names.empty() && !layout_.is_of_body(row)) return;
    if (source.empty() || target.empty()) {
      throw InputError(builder_.place(),
                       fmt::format("the row {} lacks a {}", in_quotes(fmt::format("{}", fmt::join(row.cells, " "))),
                                   source.empty() ? "source" : "target"),
                       link_table_remedy);
    }
    bool is_undirected = layout_.undirected;
    bool is_marked = false;
    for (const auto& [column, field] : layout_.directions) {
      if (field.is_two_way(row.at(column), builder_.place()).value_or(false))
        (field.kind == DirectionField::Kind::type ? is_undirected : is_marked) = true;
    }
    const std::size_t agents_before = builder_.agents();
    const Link link{agent_for(source), agent_for(target), weight_of(row)};
    if (layout_.keep && table_.number(row, *layout_.keep) == 0) {
      ++not_kept_;
      return;
    }
    const bool adds_up = later_rows_ > 1 && std::abs(link.weight - weight_so_far_) <= 1e-9 * std::abs(link.weight);
    totals_line_ = adds_up && link.source >= agents_before && is_total_label(row.at(0)) ? row.line : 0;
    weight_so_far_ += link.weight;
    builder_.add_link(link.source, link.target, link.weight, is_undirected);
    if (!layout_.directions.empty()) reverses_.note(link, is_marked && !is_undirected);
  }

  /// NumPy, MATLAB, R and spreadsheets print agent 10 as 1.0e+01 or 1E+01, which nobody types as a name.
  AgentId agent_for(std::string_view cell) {
    const bool is_printed = cell.size() > 4 && cell[cell.size() - 3] == '+';
    const std::optional<double> number = is_printed ? parse_number(cell) : std::nullopt;
    if (number && *number == std::floor(*number) && *number < 0x1p53)
      return builder_.agent(fmt::format("{:.0f}", *number));
    const std::size_t agents_before = builder_.agents();
    const AgentId agent = builder_.agent(without_formula_guard(cell));
    if (agent < agents_before || is_plain_integer(cell)) return agent;
    if (cell.ends_with(".0") || is_missing_value(cell)) doubtful_names_.emplace_back(cell, builder_.place().line);
    has_other_names_ = has_other_names_ || !(cell.ends_with(".0") || is_missing_value(cell));
    return agent;
  }

  double weight_of(const Row& row) {
    if (layout_.weight) return table_.number(row, *layout_.weight);
    if (!layout_.has_weights_by_position) return 1;
    require_bare_link(table_, row);
    std::optional<std::string_view> text = row.cells.size() > 2 ? std::optional(row.at(2)) : std::nullopt;
    if (row.at(2).starts_with('{')) {
      if (!row.at(2).ends_with('}'))
        throw InputError(builder_.place(), in_quotes(row.at(2)) + " is never closed", "end the row with }");
      text = dictionary_value(row.at(2), options_.weight_column.empty() ? "weight" : options_.weight_column);
    }
    if (row.cells.size() == 2 && row.columns > 2) empty_weight_line_ = row.line;
    ++(text ? weighted_ : unweighted_);
    if (!text) return 1;
    return text == row.at(2) ? table_.number(row, 2) : table_.number({row.line, {"", "", *text}, 3, false, {}}, 2);
  }

  /// `agents links`, or Matrix Market's `agents agents links`.
  bool is_count_line(const Row& row) {
    const bool has_shape = row.cells.size() == 2 || (row.cells.size() == 3 && row.at(0) == row.at(1));
    const auto agents = parse_count(row.at(0));
    const auto links = parse_count(row.cells.back());
    if (later_rows_ == 0 || !agents) return false;
    const bool matches = row.cells.size() == 1 ? *agents >= builder_.agents() || *agents == later_rows_
                                               : has_shape && links == later_rows_ && *agents >= builder_.agents();
    const bool stands_out = row.cells.size() != table_.usual_width() || !builder_.has_agent(row.cells.back());
    if (matches && (stands_out || *agents == builder_.agents())) {
      builder_.note(fmt::format("line {} counts the agents and links", row.line));
      return true;
    }
    if (matches) {
      throw InputError(table_.place_of(row), "this line could be a link, or the counts of agents and links",
                       "remove it, or if it is a link, add the header source,target");
    }
    const bool claims_more =
        has_shape && links > later_rows_ && *agents >= builder_.agents() && !builder_.has_agent(row.cells.back());
    if (claims_more && (row.cells.size() != table_.usual_width() || builder_.has_only_numbers_up_to(*agents))) {
      throw InputError(table_.place_of(row),
                       fmt::format("this line claims {} links, but {} follow", *links, later_rows_),
                       "get the whole file, or remove the line; if it is a link, add the header source,target");
    }
    return false;
  }

  /// Words that name no agent of any other row are more likely a header than a pair of agents apart from all others.
  void refuse_possible_header(const Row& row) const {
    const auto is_stranger = [&](std::string_view cell) {
      return !table_.is_number(cell) && !cell.starts_with('{') && !builder_.has_agent(without_formula_guard(cell));
    };
    if (later_rows_ == 0 || !std::ranges::all_of(row.cells, is_stranger)) return;
    throw InputError(table_.place_of(row),
                     fmt::format("{} and {} seem to be a header, which does not tell a link's source from its target",
                                 in_quotes(row.at(0)), in_quotes(row.at(1))),
                     "give their names to --source-column and --target-column, where the target listens to the source; "
                     "if they are a link, add the header source,target above them");
  }

  /// `#c,a` is a link that is commented out if c is an agent, and one from #c if that is. Otherwise it could be either.
  void refuse_possible_link(const Comment& comment) const {
    if (comment.text.find('"') != std::string_view::npos) return;
    Row row;
    RowReader(comment.text.substr(1), table_.delimiter(), {table_.file().name, comment.line}).next(row);
    const std::string name = comment.text[0] + std::string(row.at(0));
    const bool is_commented_out = builder_.has_agent(row.at(0)) || table_.is_number(row.at(0));
    const bool starts_with_end = std::min(layout_.source, layout_.target) == 0;
    const bool ends_in_agent = starts_with_end && builder_.has_agent(row.at(std::max(layout_.source, layout_.target)));
    if (!builder_.has_agent(name) && (is_commented_out || !ends_in_agent || !table_.fits(row.cells.size()))) return;
    throw InputError({table_.file().name, comment.line}, in_quotes(comment.text) + " could be a comment or a link",
                     "quote a name that starts with # or %, or put a space after the mark of a comment");
  }

  /// Where a column of numbers lacks a value, pandas and R write NaN or NA, and pandas the others as 2.0.
  void refuse_doubtful_names() const {
    for (const auto& [name, line] : doubtful_names_) {
      const Place place{table_.file().name, line};
      if (is_missing_value(name) && !has_other_names_)
        throw InputError(place, in_quotes(name) + " marks a missing value among agents that are numbered",
                         "fill it in, or remove the row");
      const std::string whole = name.substr(0, name.rfind('.'));
      if (is_plain_integer(whole) && builder_.has_agent(whole))
        throw InputError(place, fmt::format("{} and {} would be two agents", in_quotes(name), in_quotes(whole)),
                         "write the number in one way, or rename one of the two");
    }
  }

  const Table& table_;
  const ReadOptions& options_;
  EdgeLayout layout_;
  NetworkBuilder builder_;
  MissingReverses reverses_;
  std::vector<std::pair<std::string, std::size_t>> doubtful_names_;  ///< Such as 2.0 and NaN, with their lines.
  bool has_other_names_ = false;                                     ///< Than those and whole numbers.
  std::size_t empty_weight_line_ = 0;
  std::size_t later_rows_ = 0;
  std::size_t not_kept_ = 0;
  std::size_t weighted_ = 0;
  std::size_t unweighted_ = 0;
  double weight_so_far_ = 0;
  std::size_t totals_line_ = 0;  ///< That of the latest row, if it sums up the others.
};

}  // namespace

LoadedNetwork read_edge_table(const Table& table, const ReadOptions& options) {
  return EdgeTableReader(table, options).read();
}

}  // namespace lento
