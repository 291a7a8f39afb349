#include <algorithm>

#include <fmt/format.h>

#include <lento/runtime/network/formats/column_names.hpp>
#include <lento/runtime/network/formats/edge_layout.hpp>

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

std::size_t numbers_in_column(const Table& table, std::span<const Row> rows, std::size_t column) {
  return static_cast<std::size_t>(
      std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return table.is_number(row.at(column)); }));
}

std::optional<std::size_t> column_named(Cells header, std::string_view name) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (!name.empty() && lowercase(header[column]) == lowercase(name)) return column;
  }
  return std::nullopt;
}

/// A title or a header of unknown names: it does not look like the rows below, and names no agent of theirs.
bool is_preamble(const Table& table, std::size_t index) {
  const Row& row = table.sample()[index];
  const auto below = table.sample().subspan(index + 1);
  if (below.empty() || table.is_number(row.at(0))) return false;
  if (row.cells.size() == 1) return !recurs(table, index, row.at(0));
  const auto misfits = [&](std::size_t column) {
    const auto rest = below.subspan(below.size() / 2);  // More titles may follow this one.
    return !table.is_number(row.at(column)) && !row.at(column).empty() &&
           numbers_in_column(table, rest, column) == rest.size();
  };
  if (misfits(0) && (misfits(1) || row.cells.size() != table.usual_width())) return true;
  if (recurs(table, index, row.at(0)) || recurs(table, index, row.at(1))) return false;
  const bool others_agree = std::all_of(below.begin() + 1, below.end(),
                                        [&](const Row& other) { return other.cells.size() == table.usual_width(); });
  const bool is_all_words =
      std::none_of(row.cells.begin(), row.cells.end(), [&](std::string_view cell) { return table.is_number(cell); });
  for (std::size_t column = 3; is_all_words && column < row.cells.size(); ++column) {
    if (misfits(column)) return true;
  }
  return misfits(2) || (row.cells.size() > table.usual_width() && others_agree && !table.is_number(row.at(2)));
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

void find_start(const Table& table, const ReadOptions& options, EdgeLayout& layout) {
  std::optional<std::size_t> header = find_known_header(table, options);
  if (header) {
    layout.first_row = *header + 1;
  } else {
    while (layout.first_row < most_title_rows && is_preamble(table, layout.first_row)) ++layout.first_row;
    layout.header = header_in_comment(table, layout.first_row);
    if (layout.header.empty() && layout.first_row > 0 &&
        table.sample()[layout.first_row - 1].cells.size() == table.usual_width())
      header = layout.first_row - 1;
  }
  if (const std::size_t titles = header.value_or(layout.first_row); titles > 0) {
    layout.notes.push_back(fmt::format("what stands above line {} was taken for a title", table.sample()[titles].line));
  }
  if (header) {
    layout.header.assign(table.sample()[*header].cells.begin(), table.sample()[*header].cells.end());
    // R leaves out the name of its column of row numbers.
    const auto body = table.sample().subspan(layout.first_row);
    std::size_t number = 0;
    const auto is_numbered = [&](const Row& row) {
      return row.cells.size() == layout.header.size() + 1 && row.at(0) == std::to_string(++number);
    };
    if (table.delimiter() != ',' && body.size() > 1 && std::all_of(body.begin(), body.end(), is_numbered))
      layout.header.insert(layout.header.begin(), "");
  }
}

void read_opening_comments(const Table& table, EdgeLayout& layout) {
  for (const std::string_view comment : table.comments_above(layout.first_row)) {
    const std::string said = lowercase(comment) + ' ';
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

class ColumnFinder {
 public:
  ColumnFinder(const Table& table, EdgeLayout& layout)
      : table_(table),
        layout_(layout),
        header_(layout.header.begin(), layout.header.end()),
        body_(table.sample().subspan(layout.first_row)) {}

  void find(const ReadOptions& options) {
    const auto source = named(options.source_column, Meaning::source);
    const auto target = named(options.target_column, Meaning::target);
    if (!options.ignore_weights && !has_dictionaries()) layout_.weight = named(options.weight_column, Meaning::weight);
    layout_.source = source ? *source : first_free_column({target, layout_.weight});
    layout_.target = target ? *target : first_free_column({layout_.source, layout_.weight});
    if (layout_.source == layout_.target)
      throw InputError(place(), "source and target are the same column", "name two different ones");
    if (!header_.empty() && !(source && target)) {
      layout_.notes.push_back(fmt::format("sources are taken from {} and targets from {}", describe(layout_.source),
                                          describe(layout_.target)));
    }
    if (!layout_.weight && !options.ignore_weights && !has_dictionaries()) guess_weight();
    layout_.direction = column_named(header_, "type");
  }

 private:
  [[nodiscard]] Place place() const {
    return table_.place_of(table_.sample()[std::max<std::size_t>(layout_.first_row, 1) - 1]);
  }

  [[nodiscard]] std::string describe(std::size_t column) const {
    return fmt::format("column {}{}", column + 1,
                       column < header_.size() ? " (" + in_quotes(header_[column]) + ")" : "");
  }

  [[nodiscard]] bool has_dictionaries() const {
    return header_.empty() &&
           std::any_of(body_.begin(), body_.end(), [](const Row& row) { return row.at(2).starts_with('{'); });
  }

  [[nodiscard]] std::optional<std::size_t> named(const std::string& option, Meaning meaning) const {
    if (option.empty()) {
      const auto column = find_name(header_, meaning);
      if (column && column_named(Cells(header_).subspan(*column + 1), header_[*column])) {
        throw InputError(place(), "two columns are called " + in_quotes(header_[*column]),
                         "rename one, or choose it by number with --source-column, --target-column or --weight-column");
      }
      return column;
    }
    if (const auto column = column_named(header_, option)) return column;
    const std::size_t width = std::max(header_.size(), table_.usual_width());
    if (const auto number = parse_count(option); number && *number >= 1 && *number <= width) return *number - 1;
    throw InputError(place(), "there is no column " + in_quotes(option),
                     fmt::format("{}use a number from 1 to {}{}{}", suggest(option, layout_.header), width,
                                 header_.empty() ? "" : " or one of ", list_some(layout_.header, 10)));
  }

  /// An unnamed first column is the index that pandas writes.
  [[nodiscard]] std::size_t first_free_column(std::initializer_list<std::optional<std::size_t>> taken) const {
    std::size_t column = header_.size() > 2 && header_[0].empty() ? 1 : 0;
    while (std::find(taken.begin(), taken.end(), column) != taken.end()) ++column;
    return column;
  }

  void guess_weight() {
    const std::size_t column = first_free_column({layout_.source, layout_.target});
    if (!header_.empty() && column >= header_.size()) return;
    const bool ruled_out = !header_.empty() && find_name(Cells(header_).subspan(column, 1), Meaning::no_weight);
    // One number is enough: then the other cells are mistakes, to be refused rather than ignored.
    if (!ruled_out && numbers_in_column(table_, body_, column) > 0) {
      layout_.weight = column;
      layout_.notes.push_back(fmt::format(
          "weights are taken from {}; --weight-column names another, --ignore-weights none", describe(column)));
    } else if (std::any_of(body_.begin(), body_.end(), [&](const Row& row) { return !row.at(column).empty(); })) {
      layout_.notes.push_back(fmt::format(
          "{} is not taken for weights, so every link weighs 1; --weight-column names their column", describe(column)));
    } else if (header_.empty()) {
      layout_.weight = column;  // Weights may begin below the sample.
    }
  }

  const Table& table_;
  EdgeLayout& layout_;
  std::vector<std::string_view> header_;
  std::span<const Row> body_;
};

}  // namespace

std::optional<std::size_t> find_known_header(const Table& table, const ReadOptions& options) {
  std::optional<std::size_t> best;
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
    const std::size_t known_ends = known;
    count(options.weight_column, Meaning::weight);
    // Below the first row, one known word may be an agent's name. A title may use known words, but not the table's
    // width.
    const std::size_t score = 2 * known + (cells.size() == table.usual_width() ? 1 : 0);
    const bool convincing = known_ends == 2 || (known > 0 && index == 0 && cells.size() == table.usual_width());
    if (convincing && score > best_score) {
      best = index;
      best_score = score;
    }
  }
  return best;
}

EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options) {
  EdgeLayout layout;
  find_start(table, options, layout);
  read_opening_comments(table, layout);
  ColumnFinder(table, layout).find(options);
  return layout;
}

}  // namespace lento
