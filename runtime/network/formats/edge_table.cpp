#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/network/formats/edge_layout.hpp"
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
    RowReader rows = table_.rows();
    Row first;
    for (std::size_t index = 0; index <= layout_.first_row; ++index) rows.next(first);
    // Without a header, whether the first row is a link shows only against all the others.
    const bool is_doubtful = layout_.names.empty() && options_.source_column.empty() && !first.cells.empty();
    if (!is_doubtful && !first.cells.empty()) add(first);
    for (Row row; rows.next(row); ++later_rows_) add(row);
    if (totals_line_ != 0) {
      throw InputError({table_.file().name, totals_line_}, "this seems to be a row of totals",
                       "remove it, or if it is a link, move it up");
    }
    if (is_doubtful && !is_count_line(first)) {
      note_possible_header(first);
      add(first);
    }
    if (layout_.claimed_links > later_rows_ + 1) {
      throw InputError({table_.file().name},
                       fmt::format("the opening comment claims {} links, but {} follow", *layout_.claimed_links,
                                   later_rows_ + (first.cells.empty() ? 0 : 1)),
                       "get the whole file, or remove that comment");
    }
    if (not_kept_ > 0) builder_.note(fmt::format("{} links are left out, since their keep is 0", not_kept_));
    if (weighted_ > 0 && unweighted_ > 0)
      builder_.note(fmt::format("{} of the links have no weight, and weigh 1", unweighted_));
    if (const std::size_t line = rows.doubtful_comment_line(); line != 0) {
      builder_.note(fmt::format("line {} was skipped as a comment; quote a name that starts with # or %", line));
    }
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
                       "complete it, or start it with # to make it a comment");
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

  /// numpy.savetxt and MATLAB's save -ascii write agent 1 as 1.0000000e+00, which nobody types as a name.
  AgentId agent_for(std::string_view cell) {
    constexpr std::size_t shortest = std::string_view("1.000000e+00").size();
    const bool is_printed = cell.size() >= shortest && cell[1] == '.' && cell.substr(cell.size() - 4, 2) == "e+";
    const std::optional<double> number = is_printed ? parse_number(cell) : std::nullopt;
    if (number && *number == std::floor(*number) && *number < 0x1p53)
      return builder_.agent(fmt::format("{:.0f}", *number));
    return builder_.agent(without_formula_guard(cell));
  }

  double weight_of(const Row& row) {
    if (row.cells.size() > 3 && layout_.names.empty() && row.cells.back().starts_with('{')) {
      throw InputError(builder_.place(), "more than two names stand before " + in_quotes(row.cells.back()),
                       "quote names with spaces, or save the file with delimiter=','");
    }
    if (layout_.weight && (!layout_.names.empty() || *layout_.weight < row.cells.size())) {
      ++weighted_;
      return table_.number(row, *layout_.weight);
    }
    if (!options_.ignore_weights && row.at(2).starts_with('{')) {
      if (!row.at(2).ends_with('}'))
        throw InputError(builder_.place(), in_quotes(row.at(2)) + " is never closed", "end the row with }");
      if (const auto text =
              dictionary_value(row.at(2), options_.weight_column.empty() ? "weight" : options_.weight_column)) {
        ++weighted_;
        return table_.number({row.line, {"", "", *text}, 3, false, {}}, 2);
      }
    }
    ++unweighted_;
    return 1;
  }

  /// `agents links`, or Matrix Market's `agents agents links`.
  bool is_count_line(const Row& row) {
    const bool has_shape = row.cells.size() == 2 || (row.cells.size() == 3 && row.at(0) == row.at(1));
    const auto agents = parse_count(row.at(0));
    const auto links = parse_count(row.cells.back());
    if (!layout_.names.empty() || later_rows_ == 0 || !agents) return false;
    const bool matches = row.cells.size() == 1 ? *agents >= builder_.agents() || *agents == later_rows_
                                               : has_shape && links == later_rows_ && *agents >= builder_.agents();
    const bool stands_out = row.cells.size() != table_.usual_width() || !builder_.has_agent(row.cells.back());
    if (matches && (stands_out || *agents == builder_.agents())) {
      builder_.note(fmt::format(
          "line {} is taken for the counts of agents and links; if it is a link, add the header source,target",
          row.line));
      return true;
    }
    if (matches)
      builder_.note(fmt::format("line {} was read as a link; remove it if it counts agents and links", row.line));
    const bool claims_more =
        has_shape && links > later_rows_ && *agents >= builder_.agents() && !builder_.has_agent(row.cells.back());
    if (claims_more && (row.cells.size() != table_.usual_width() || builder_.has_only_numbers_up_to(*agents))) {
      throw InputError(table_.place_of(row),
                       fmt::format("this line claims {} links, but {} follow", *links, later_rows_),
                       "get the whole file, or remove the line; if it is a link, add the header source,target");
    }
    return false;
  }

  void note_possible_header(const Row& row) {
    const auto is_stranger = [&](std::string_view cell) {
      return !table_.is_number(cell) && !builder_.has_agent(cell);
    };
    const bool is_like_pandas = table_.delimiter() == ',' && row.at(0) == "0" && row.at(1) == "1" &&
                                (row.cells.size() == 2 || row.at(2) == "2") && !builder_.has_agent("0");
    if (later_rows_ > 0 && (is_like_pandas || std::all_of(row.cells.begin(), row.cells.end(), is_stranger))) {
      builder_.note(fmt::format("line {} was read as a link; if it is a header, change it to source,target", row.line));
    }
  }

  const Table& table_;
  const ReadOptions& options_;
  EdgeLayout layout_;
  NetworkBuilder builder_;
  MissingReverses reverses_;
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
