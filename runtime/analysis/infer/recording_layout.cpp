#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/infer/recording_layout.hpp"
#include "runtime/network/formats/time_column.hpp"
#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/row_stream.hpp"
#include <lento/agents/vector.hpp>

namespace lento {
namespace {

using StateColumn = RecordingLayout::State;

/// x0, x1… or x, y, z
std::optional<std::size_t> axis_called(const std::string& name) {
  if (name.size() == 1 && name[0] >= 'x' && name[0] <= 'z') return static_cast<std::size_t>(name[0] - 'x');
  if (name == "state" || name == "value") return 0;
  const auto number = name.starts_with('x') ? parse_count(name.substr(1)) : std::nullopt;
  return number && *number < max_dimension ? number : std::nullopt;
}

/// Also `pos_x`, `x [m]` or `odom/pose/pose/position/x`, but not a velocity's or an orientation's.
std::optional<std::size_t> position_axis(std::string_view name) {
  if (const auto axis = axis_called(plain_name(name))) return axis;
  std::vector<std::string> words = words_in_name(name.substr(0, name.find_first_of("([")));
  const auto is_position = [](const std::string& word) { return is_one_of(word, "p pos position translation"); };
  if (words.size() == 1 && is_position(words[0].substr(0, words[0].size() - 1)))
    return axis_called(words[0].substr(words[0].size() - 1));
  if (words.size() > 1 && words.back() == "m") words.pop_back();
  if (words.size() > 1 && is_position(words[words.size() - 2])) return axis_called(words.back());
  return words.size() == 1 || (words.size() == 2 && is_position(words[1])) ? axis_called(words[0]) : std::nullopt;
}

/// In a topic, agent 7 is robot_7.
std::optional<AgentId> agent_in_topic(std::string_view name, const Network& network) {
  constexpr std::string_view prefix = "robot_";
  const std::optional<AgentId> agent = network.find(name);
  return agent || !name.starts_with(prefix) ? agent : network.find(name.substr(prefix.size()));
}

/// `7`, `7.x0`, `7/y`, `/r7/odom/pose/pose/position/x`, `y7`, or `x7` as MATLAB renames `7`.
std::optional<StateColumn> wide_column(std::string_view name, std::size_t column, const Network& network) {
  name = without_formula_guard(name);
  if (const auto agent = network.find(name)) return StateColumn{column, 0, *agent};
  name = trim(name.substr(0, name.find_first_of("([")));
  if (const auto agent = network.find(name)) return StateColumn{column, 0, *agent};
  for (std::size_t mark = name.size();
       mark > 0 && (mark = name.find_last_of("./_ ", mark - 1)) != std::string_view::npos;) {
    const std::string_view before = name.substr(0, mark);
    std::optional<AgentId> agent = network.find(before);
    if (!agent) agent = agent_in_topic(before.substr(before.rfind('/') + 1), network);
    if (const auto axis = agent ? position_axis(name.substr(mark + 1)) : std::nullopt)
      return StateColumn{column, *axis, *agent};
  }
  const auto axis = axis_called(lowercase(name.substr(0, 1)));
  const auto agent = axis ? network.find(name.substr(name.substr(1).starts_with('_') ? 2 : 1)) : std::nullopt;
  return axis && agent ? std::optional(StateColumn{column, *axis, *agent}) : std::nullopt;
}

std::optional<std::size_t> time_column(const Row& header) {
  for (const char* known : {"time t times timestamp", "seconds stamp round step k",
                            "datetime elapsed elapsedtime simtime epoch unixtime clock date"}) {
    for (const std::string_view word : words_of(known)) {
      for (std::size_t column = 0; column < header.cells.size(); ++column) {
        std::vector<std::string> words = words_in_name(header.cells[column]);
        if (words.size() > 1 && unit_in(header.cells[column])) words.pop_back();
        if (plain_name(header.cells[column]) == word || fmt::format("{}", fmt::join(words, "")) == word) return column;
      }
    }
  }
  return std::nullopt;
}

class HeaderReader {
 public:
  HeaderReader(const Row& header, Place place, const Network& network, const RecordingOptions& options)
      : header_(header), place_(std::move(place)), network_(network), options_(options) {}

  /// Nothing if the row has no time column.
  std::optional<RecordingLayout> read() {
    const auto time =
        options_.time_column.empty() ? time_column(header_) : column_named(header_.cells, options_.time_column);
    if (!time) return std::nullopt;
    layout_ = {header_.line, header_.cells.size(), *time, unit_in(header_.cells[*time])};
    layout_.agent =
        options_.agent_column.empty() ? find_name(header_.cells, Meaning::agent) : named(options_.agent_column);
    if (layout_.agent && options_.agent_column.empty() && network_.find(header_.cells[*layout_.agent]))
      layout_.agent.reset();
    if (options_.state_columns.empty()) {
      find_states();
    } else {
      take_states();
    }
    return layout_;
  }

 private:
  [[nodiscard]] std::size_t named(const std::string& name) const {
    if (const auto column = column_named(header_.cells, name)) return *column;
    const std::vector<std::string> names(header_.cells.begin(), header_.cells.end());
    throw InputError(place_, "there is no column " + in_quotes(name),
                     suggest(name, names) + "the header has " + list_some(names, 10));
  }

  void take_states() {
    const std::size_t count = options_.state_columns.size();
    const std::size_t axes = layout_.agent ? count : count / network_.names.size();
    if (axes > max_dimension || (!layout_.agent && count % network_.names.size() != 0)) {
      throw InputError(
          {"--state-columns"}, fmt::format("{} columns are named for {} agents", count, network_.names.size()),
          fmt::format("name up to {} axes, and without an agent column those of each agent in turn", max_dimension));
    }
    for (std::size_t index = 0; index < count; ++index)
      layout_.states.push_back(
          {named(options_.state_columns[index]), index % axes, static_cast<AgentId>(index / axes)});
  }

  void find_states() {
    std::vector<std::string> unused;
    std::set<std::size_t> tracks;
    for (std::size_t column = 0; column < header_.cells.size(); ++column) {
      const std::string_view name = header_.cells[column];
      if (column == layout_.time || column == layout_.agent || name.empty()) continue;
      std::optional<StateColumn> state = layout_.agent ? std::nullopt : wide_column(name, column, network_);
      if (const auto axis = position_axis(name); layout_.agent && (axis || header_.cells.size() == 3))
        state = StateColumn{column, axis.value_or(0), 0};
      if (!state) unused.emplace_back(name);
      if (state) layout_.states.push_back(*state);
      if (state && !tracks.insert(state->agent * std::size_t{max_dimension} + state->axis).second)
        throw InputError(place_, "the column " + in_quotes(name) + " holds the same state as an earlier one",
                         "name those to use with --state-columns");
    }
    if (layout_.states.empty()) refuse_without_states();
    if (!layout_.agent) require_pairs(unused);
    for (std::string& name : unused) name = in_quotes(name);
    if (!unused.empty()) layout_.notes.push_back("columns that are not used: " + list_some(unused));
  }

  [[noreturn]] void refuse_without_states() const {
    if (layout_.agent)
      throw InputError(place_, "no column is known to hold the states",
                       "call them x, y and z, or name them with --state-columns");
    throw InputError(place_, "there is no agent column, and no column is named after an agent",
                     "name the first with --agent-column, or each agent's in turn with --state-columns: " +
                         list_some(network_.names));
  }

  /// Columns that count from 0, or that hold two axes of each agent, would be taken for other agents' states.
  void require_pairs(const std::vector<std::string>& unused) {
    Mask recorded(network_.names.size());
    for (const StateColumn& state : layout_.states) recorded[state.agent] = true;
    const std::vector<AgentId> missing = ids_where(recorded, false);
    const auto without_digits = [](std::string_view name) {
      std::string rest(name);
      std::erase_if(rest, is_digit);
      return rest;
    };
    std::set<std::string> forms;
    for (const StateColumn& state : layout_.states) forms.insert(without_digits(header_.cells[state.column]));
    for (const std::string& name : unused) {
      if (!forms.contains(without_digits(name))) continue;
      throw InputError(
          place_,
          fmt::format("the column {} is no agent's{}, so the columns do not pair off with the agents", in_quotes(name),
                      missing.empty() ? "" : ", and agent " + in_quotes(network_.names[missing[0]]) + " has none"),
          "rename them, or list with --state-columns each agent's in turn: " + list_some(network_.names));
    }
    if (!missing.empty())
      layout_.notes.push_back("agents that have no column: " + list_some(network_.names_of(missing)));
  }

  const Row& header_;
  Place place_;
  const Network& network_;
  const RecordingOptions& options_;
  RecordingLayout layout_;
};

}  // namespace

RecordingLayout find_recording_layout(const std::filesystem::path& path, const Network& network,
                                      const RecordingOptions& options) {
  constexpr int most_title_rows = 20;
  RowStream rows(path, RowStream::Origin::anyone);
  std::exception_ptr refusal;  // A title may hold the word time too.
  Row row;
  for (int count = 0; count < most_title_rows && rows.next(row); ++count) {
    try {
      if (auto layout = HeaderReader(row, rows.place_of(row), network, options).read()) return std::move(*layout);
    } catch (const InputError&) {
      refusal = std::current_exception();
    }
  }
  if (refusal) std::rethrow_exception(refusal);
  throw InputError(
      {path.string(), 1},
      options.time_column.empty() ? "there is no time column" : "there is no column " + in_quotes(options.time_column),
      "name it with --time-column; a long table starts with time,agent,x0, and a wide one with time and the agents' "
      "names: " +
          list_some(network.names));
}

}  // namespace lento
