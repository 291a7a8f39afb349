#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/network/formats/edge_layout.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

class ColumnFinder {
 public:
  ColumnFinder(const Table& table, EdgeLayout& layout)
      : table_(table), layout_(layout), header_(layout.names), body_(table.sample().subspan(layout.first_row)) {}

  void find(const ReadOptions& options) {
    const bool logs_changes = column_named(header_, "time") && column_named(header_, "source") &&
                              (column_named(header_, "active") || column_named(header_, "tempo"));
    if (logs_changes && options.format != Format::edges && options.source_column.empty())
      throw InputError(
          layout_.place, "this seems to be a run's log of changes, which is not read",
          "take network.csv beside it for all links, or for the kept ones what lento export --to graphml writes");
    auto source = named(options.source_column, Meaning::source);
    auto target = named(options.target_column, Meaning::target);
    if (const auto pair = find_paired_ends(header_);
        pair && !(source && target) && options.source_column.empty() && options.target_column.empty()) {
      source = pair->source;
      target = pair->target;
    }
    if (!options.ignore_weights && !has_dictionaries()) layout_.weight = named(options.weight_column, Meaning::weight);
    layout_.source = source ? *source : first_free_column({target, layout_.weight});
    layout_.target = target ? *target : first_free_column({layout_.source, layout_.weight});
    if (layout_.source == layout_.target)
      throw InputError(layout_.place, "source and target are the same column", "name two different ones");
    if (!(source && target) && options.format != Format::edges) require_plain_links();
    if (!header_.empty() && !(source && target)) {
      if (options.format != Format::edges) require_ends(!source, !target);
      layout_.notes.push_back(fmt::format("sources are taken from {} and targets from {}",
                                          layout_.describe(layout_.source), layout_.describe(layout_.target)));
    }
    if (const auto keep = column_named(header_, "keep");
        keep != layout_.source && keep != layout_.target && keep != layout_.weight)
      layout_.keep = keep;
    if (!layout_.weight && !options.ignore_weights && !has_dictionaries()) guess_weight();
    for (std::size_t column = 0; column < header_.size(); ++column) {
      const bool is_taken = column == layout_.source || column == layout_.target || column == layout_.weight;
      if (const auto field = DirectionField::called(header_[column]); field && !is_taken)
        layout_.directions.push_back({column, *field});
    }
    std::vector<std::optional<std::size_t>> used{layout_.source, layout_.target, layout_.weight, layout_.keep,
                                                 passed_over_};
    for (const EdgeLayout::Direction& direction : layout_.directions) used.emplace_back(direction.column);
    if (const auto unused = layout_.unused(used); !unused.empty() && !options.ignore_weights && !has_dictionaries())
      layout_.notes.push_back("columns that are not used: " + list_some(unused));
  }

 private:
  [[nodiscard]] bool has_dictionaries() const {
    return header_.empty() && std::any_of(body_.begin(), body_.end(), [](const Row& row) {
             return row.cells.size() > 2 && row.cells.back().starts_with('{');
           });
  }

  [[nodiscard]] std::optional<std::size_t> named(const std::string& option, Meaning meaning) const {
    if (option.empty()) {
      const auto column = find_name(header_, meaning);
      if (column && column_named(std::span(header_).subspan(*column + 1), header_[*column])) {
        throw InputError(layout_.place, "two columns are called " + in_quotes(header_[*column]),
                         "rename one, or choose it by number with --source-column, --target-column or --weight-column");
      }
      return column;
    }
    return layout_.column(option);
  }

  /// A column is taken for an end by its position only if its name and its cells allow that.
  void require_ends(bool guessed_source, bool guessed_target) const {
    const auto name_of = [&](std::size_t column) { return column < header_.size() ? header_[column] : ""; };
    const std::set<std::string_view> sources = cells_in(body_, layout_.source);
    const bool are_apart = std::none_of(body_.begin(), body_.end(),
                                        [&](const Row& row) { return sources.contains(row.at(layout_.target)); });
    const bool has_coordinates =
        axis_called(name_of(layout_.target)) == 0 && axis_called(name_of(layout_.target + 1)) == 1;
    const bool lists_agents =
        sources.size() == body_.size() && (find_name(header_, Meaning::agent) || names_row_numbers(header_[0])) &&
        (has_coordinates ||
         (are_apart && body_.size() > 2 && cells_in(body_, layout_.target).size() > 1 &&
          find_name(header_, Meaning::agent) <= layout_.target && find_name(header_, Meaning::agent)));
    const bool doubts_source = guessed_source && names_no_end(name_of(layout_.source));
    if (!doubts_source && !(guessed_target && (lists_agents || names_no_end(name_of(layout_.target))))) return;
    throw InputError(layout_.place,
                     fmt::format("no columns are called source and target, and {} does not seem to hold a link's end{}",
                                 layout_.describe(doubts_source ? layout_.source : layout_.target),
                                 lists_agents ? ": this may be a table of agents" : ""),
                     "name the two with --source-column and --target-column, or give the file that has the links");
  }

  /// Where no names tell the ends, the first row may be an unknown header, and the first column the links' own names.
  void require_plain_links() const {
    constexpr std::size_t least_rows = 4;
    if (body_.size() < least_rows) return;
    const auto shared = [&](std::size_t one, std::size_t other) {
      const std::set<std::string_view> cells = cells_in(body_, one);
      return std::ranges::count_if(
          body_, [&](const Row& row) { return !row.at(other).empty() && cells.contains(row.at(other)); });
    };
    const auto has_digits = [](const Row& row) {
      return std::ranges::any_of(row.at(0), is_digit) && std::ranges::any_of(row.at(1), is_digit);
    };
    const std::size_t next = layout_.target + 1;
    const bool names_links = shared(layout_.source, layout_.target) == 0 && shared(layout_.target, next) > 1 &&
                             cells_in(body_, layout_.source).size() == body_.size() &&
                             table_.numbers_in_column(body_, layout_.source) == 0;
    const bool is_heading = header_.empty() && std::ranges::none_of(body_[0].at(0), is_digit) &&
                            std::ranges::none_of(body_[0].at(1), is_digit) &&
                            std::ranges::all_of(body_.subspan(1), has_digits);
    if (!names_links && !is_heading) return;
    throw InputError(
        table_.place_of(body_[0]),
        names_links ? layout_.describe(layout_.source) + " seems to name the links, and not their sources"
                    : "this seems to be a header, but its names do not tell the links' ends",
        "name the two with --source-column and --target-column, or if each row starts with them, use --format edges");
  }

  /// The first columns may only number the rows.
  [[nodiscard]] std::size_t first_free_column(std::initializer_list<std::optional<std::size_t>> taken) const {
    std::size_t column = 0;
    while (column + 2 < header_.size() && names_row_numbers(header_[column])) ++column;
    while (std::find(taken.begin(), taken.end(), column) != taken.end()) ++column;
    return column;
  }

  /// What a column's cells are, if they are plainly no weights.
  [[nodiscard]] const char* other_use_of(std::size_t column) const {
    const auto all = [&](const auto& holds) {
      double index = 0;
      return std::all_of(body_.begin(), body_.end(), [&](const Row& row) {
        return holds(row.at(column), parse_number(row.at(column)).value_or(-1), index++);
      });
    };
    if (body_.empty()) return nullptr;
    if (all([](std::string_view cell, double, double) { return is_one_of(lowercase(cell), "true false"); }))
      return "flags";
    // A few weights may well be 1, 2, 3.
    if ((body_.size() >= 4 && all([](auto, double value, double index) { return value == index; })) ||
        (body_.size() >= 10 && all([](auto, double value, double index) { return value == index + 1; })))
      return "row numbers";
    for (const double unit : {1.0, 1e3, 1e6, 1e9}) {
      // Round ones are bits a second.
      if (all([&](auto, double value, double) { return is_epoch_seconds(value / unit); }) &&
          !all([&](auto, double value, double) { return std::fmod(value / unit, 1e7) == 0; }))
        return "times";
    }
    return nullptr;
  }

  void guess_weight() {
    const auto weighs = [](std::string_view name) {
      return plain_name(name).find("weight") != std::string::npos && !names_no_weight(name);
    };
    auto column = static_cast<std::size_t>(std::find_if(header_.begin(), header_.end(), weighs) - header_.begin());
    if (column == header_.size() || column == layout_.source || column == layout_.target)
      column = first_free_column({layout_.source, layout_.target, layout_.keep});
    if (!header_.empty() && column >= header_.size()) return;
    const char* other_use = other_use_of(column);
    const bool ruled_out = other_use != nullptr || (!header_.empty() && names_no_weight(header_[column]));
    // One number is enough: then the other cells are mistakes, to be refused rather than ignored.
    if (!ruled_out && table_.numbers_in_column(body_, column) > 0) {
      layout_.weight = column;
      layout_.notes.push_back(fmt::format(
          "weights are taken from {}; --weight-column names another, --ignore-weights none", layout_.describe(column)));
    } else if (std::any_of(body_.begin(), body_.end(), [&](const Row& row) { return !row.at(column).empty(); })) {
      passed_over_ = column;
      layout_.notes.push_back(
          fmt::format("{} is {}not taken for weights, so every link weighs 1; --weight-column names their column",
                      layout_.describe(column), other_use != nullptr ? fmt::format("full of {} and ", other_use) : ""));
    } else if (header_.empty()) {
      layout_.weight = column;  // Weights may begin below the sample.
    }
  }

  const Table& table_;
  EdgeLayout& layout_;
  std::span<const std::string_view> header_;
  std::span<const Row> body_;
  std::optional<std::size_t> passed_over_;  ///< A column that a note already says is no weight.
};

}  // namespace

void find_columns(const Table& table, const ReadOptions& options, EdgeLayout& layout) {
  ColumnFinder(table, layout).find(options);
}

}  // namespace lento
