#include <algorithm>

#include <fmt/format.h>

#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/edge_layout.hpp"

namespace lento {
namespace {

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
    return header_.empty() && std::any_of(body_.begin(), body_.end(), [](const Row& row) {
             return row.cells.size() > 2 && row.cells.back().starts_with('{');
           });
  }

  [[nodiscard]] std::optional<std::size_t> named(const std::string& option, Meaning meaning) const {
    if (option.empty()) {
      const auto column = find_name(header_, meaning);
      if (column && column_named(std::span(header_).subspan(*column + 1), header_[*column])) {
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

  /// A first column without a name, or called id, only numbers the rows.
  [[nodiscard]] std::size_t first_free_column(std::initializer_list<std::optional<std::size_t>> taken) const {
    std::size_t column = header_.size() > 2 && (header_[0].empty() || plain_name(header_[0]) == "id" ||
                                                plain_name(header_[0]) == "index")
                             ? 1
                             : 0;
    while (std::find(taken.begin(), taken.end(), column) != taken.end()) ++column;
    return column;
  }

  void guess_weight() {
    const std::size_t column = first_free_column({layout_.source, layout_.target});
    if (!header_.empty() && column >= header_.size()) return;
    const bool ruled_out = !header_.empty() && find_name(std::span(header_).subspan(column, 1), Meaning::no_weight);
    // One number is enough: then the other cells are mistakes, to be refused rather than ignored.
    if (!ruled_out && table_.numbers_in_column(body_, column) > 0) {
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

void find_columns(const Table& table, const ReadOptions& options, EdgeLayout& layout) {
  ColumnFinder(table, layout).find(options);
}

}  // namespace lento
