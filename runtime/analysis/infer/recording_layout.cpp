#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "runtime/analysis/infer/recording_layout.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/time_column.hpp"
#include <lento/agents/vector.hpp>

namespace lento {
namespace {

using StateColumn = RecordingLayout::State;

/// In a topic, agent 7 is robot_7.
std::optional<AgentId> agent_in_topic(std::string_view name, const Network& network) {
  constexpr std::string_view prefix = "robot_";
  const std::optional<AgentId> agent = network.find(name);
  return agent || !name.starts_with(prefix) ? agent : network.find(name.substr(prefix.size()));
}

/// `7`, `7.x0`, `7/y`, `/r7/odom/pose/pose/position/x`, `y7`, or `x7` as MATLAB renames `7`.
std::optional<StateColumn> wide_column(std::string_view name, std::size_t column, const Network& network) {
  name = without_formula_guard(name);
  if (const auto agent = agent_called(name, network)) return StateColumn{column, 0, *agent};
  name = trim(name.substr(0, name.find_first_of("([")));
  if (const auto agent = network.find(name)) return StateColumn{column, 0, *agent};
  for (std::size_t mark = name.size();
       mark > 0 && (mark = name.find_last_of("./_ ", mark - 1)) != std::string_view::npos;) {
    const std::string_view before = name.substr(0, mark);
    std::optional<AgentId> agent = network.find(before);
    if (!agent) agent = agent_in_topic(before.substr(before.rfind('/') + 1), network);
    if (const auto axis = agent ? axis_called(name.substr(mark + 1)) : std::nullopt)
      return StateColumn{column, *axis, *agent};
  }
  const auto axis = is_one_of(lowercase(name.substr(0, 1)), "x y z") ? axis_called(name.substr(0, 1)) : std::nullopt;
  const auto agent = axis ? network.find(name.substr(name.substr(1).starts_with('_') ? 2 : 1)) : std::nullopt;
  return axis && agent ? std::optional(StateColumn{column, *axis, *agent}) : std::nullopt;
}

class HeaderReader {
 public:
  HeaderReader(const TableFile& file, const Network& network, const RecordingOptions& options)
      : file_(file), header_(file.header()), network_(network), options_(options) {}

  RecordingLayout read() {
    const auto time =
        options_.time_column.empty() ? find_name(header_.names, Meaning::time) : header_.column(options_.time_column);
    if (!time || (header_.names.empty() && options_.state_columns.empty())) {
      throw InputError(header_.place,
                       header_.names.empty() ? "no header names a time column" : "there is no time column",
                       "a long table starts with time,agent,x0, and a wide one with time and the agents' names: " +
                           list_some(network_.names) + "; or give the columns with --time-column and --state-columns");
    }
    layout_ = {.time = *time, .notes = header_.notes};
    layout_.agent = options_.agent_column.empty() ? find_name(header_.names, Meaning::agent)
                                                  : header_.column(options_.agent_column);
    if (layout_.agent && options_.agent_column.empty() && network_.find(header_.names[*layout_.agent]))
      layout_.agent.reset();
    if (options_.state_columns.empty()) {
      find_states();
    } else {
      take_states();
    }
    for (StateColumn& state : layout_.states) {
      // An agent may be called robot_m or (0, 1), which has no unit.
      const bool is_agent = state.column < header_.names.size() && network_.find(header_.names[state.column]) &&
                            !split_unit(header_.names[state.column]).unit.empty();
      if (!is_agent) state.factor = file_.factor(state.column, Quantity::any);
    }
    return layout_;
  }

 private:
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
          {header_.column(options_.state_columns[index]), index % axes, static_cast<AgentId>(index / axes)});
  }

  void find_states() {
    std::vector<std::string> unused;
    std::set<std::size_t> tracks;
    const std::optional<std::size_t> fraction = TimeColumn(file_, layout_.time).fraction();
    for (std::size_t column = 0; column < header_.names.size(); ++column) {
      const std::string_view name = header_.names[column];
      if (column == layout_.time || column == fraction || column == layout_.agent || name.empty()) continue;
      std::optional<StateColumn> state = layout_.agent ? std::nullopt : wide_column(name, column, network_);
      if (const auto axis = axis_called(name); layout_.agent && axis) state = StateColumn{column, *axis, 0};
      if (!state) unused.emplace_back(name);
      if (state) layout_.states.push_back(*state);
      if (state && !tracks.insert(state->agent * std::size_t{max_dimension} + state->axis).second)
        throw InputError(header_.place, "the column " + in_quotes(name) + " holds the same state as an earlier one",
                         "name those to use with --state-columns");
    }
    if (layout_.states.empty()) refuse_without_states();
    if (!layout_.agent) require_pairs(unused);
    for (std::string& name : unused) name = in_quotes(name);
    if (!unused.empty()) layout_.notes.push_back("columns that are not used: " + list_some(unused));
  }

  [[noreturn]] void refuse_without_states() const {
    if (layout_.agent)
      throw InputError(header_.place, "no column is known to hold the states",
                       "call them x, y and z, or name them with --state-columns");
    throw InputError(header_.place, "there is no agent column, and no column is named after an agent",
                     "name the first with --agent-column, or each agent's in turn with --state-columns: " +
                         list_some(network_.names));
  }

  /// Columns that count from 0, or that hold two axes of each agent, would be taken for other agents' states. And
  /// one unknown column for each agent that has none is a misspelt name.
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
    for (const StateColumn& state : layout_.states) forms.insert(without_digits(header_.names[state.column]));
    for (const std::string& name : unused) {
      if (!forms.contains(without_digits(name)) && unused.size() != missing.size()) continue;
      throw InputError(
          header_.place,
          fmt::format("the column {} is no agent's{}, so the columns do not pair off with the agents", in_quotes(name),
                      missing.empty() ? "" : ", and agent " + in_quotes(network_.names[missing[0]]) + " has none"),
          "rename them, or list with --state-columns each agent's in turn: " + list_some(network_.names));
    }
    if (!missing.empty())
      layout_.notes.push_back("agents that have no column: " + list_some(network_.names_of(missing)));
  }

  const TableFile& file_;
  const TableHeader& header_;
  const Network& network_;
  const RecordingOptions& options_;
  RecordingLayout layout_;
};

}  // namespace

std::optional<AgentId> agent_called(std::string_view name, const Network& network) {
  if (const auto agent = network.find(name)) return agent;
  const auto number = name.find_first_of(".+") != std::string_view::npos ? parse_number(name) : std::nullopt;
  return number ? network.find(fmt::format("{:.17g}", *number)) : std::nullopt;
}

RecordingLayout find_recording_layout(const TableFile& file, const Network& network, const RecordingOptions& options) {
  return HeaderReader(file, network, options).read();
}

}  // namespace lento
