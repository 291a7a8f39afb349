#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "runtime/analysis/infer/recording.hpp"
#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/row_stream.hpp"
#include <lento/agents/vector.hpp>

namespace lento {
namespace {

struct ValueColumn {
  std::size_t column = 0;
  std::size_t axis = 0;
  AgentId agent = 0;  ///< In a wide table.
};

struct RecordingLayout {
  std::size_t header_line = 0;
  std::size_t width = 0;
  std::size_t time = 0;
  std::optional<std::size_t> agent;  ///< In a long table.
  std::vector<ValueColumn> values;
  std::vector<std::string> unused;
};

std::optional<std::size_t> column_called(const Row& header, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
      if (plain_name(header.cells[column]) == name) return column;
    }
  }
  return std::nullopt;
}

/// x0, x1… or x, y, z
std::optional<std::size_t> axis_called(const std::string& name) {
  if (name.size() == 1 && name[0] >= 'x' && name[0] <= 'z') return static_cast<std::size_t>(name[0] - 'x');
  if (name == "state" || name == "value") return 0;
  const auto number = name.starts_with('x') ? parse_count(name.substr(1)) : std::nullopt;
  return number && *number < max_dimension ? number : std::nullopt;
}

/// `7`, `7.x0`, `7/y`, or `x7` as MATLAB renames it.
std::optional<ValueColumn> wide_column(std::string_view name, std::size_t column, const Network& network) {
  name = without_formula_guard(name);
  if (const auto agent = network.find(name)) return ValueColumn{column, 0, *agent};
  if (const std::size_t mark = name.find_last_of("./_"); mark != std::string_view::npos) {
    const auto agent = network.find(name.substr(0, mark));
    const auto axis = axis_called(lowercase(name.substr(mark + 1)));
    if (agent && axis) return ValueColumn{column, *axis, *agent};
  }
  if (!lowercase(name).starts_with('x')) return std::nullopt;
  const auto agent = network.find(name.substr(name.substr(1).starts_with('_') ? 2 : 1));
  return agent ? std::optional(ValueColumn{column, 0, *agent}) : std::nullopt;
}

std::optional<RecordingLayout> layout_from(const Row& header, const Network& network) {
  const auto time =
      column_called(header, {"time", "t", "times", "timestamp", "seconds", "stamp", "round", "step", "k"});
  if (!time) return std::nullopt;
  RecordingLayout layout{
      header.line, header.cells.size(), *time, column_called(header, {"agent", "robot", "node", "name", "id"}), {}, {}};
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    if (column == layout.time || column == layout.agent) continue;
    std::optional<ValueColumn> value = layout.agent ? std::nullopt : wide_column(header.cells[column], column, network);
    if (const auto axis = axis_called(plain_name(header.cells[column]));
        layout.agent && (axis || header.cells.size() == 3))
      value = ValueColumn{column, axis.value_or(0), 0};
    if (value) layout.values.push_back(*value);
    if (!value && !header.cells[column].empty()) layout.unused.push_back(in_quotes(header.cells[column]));
  }
  return layout.values.empty() ? std::nullopt : std::optional(layout);
}

RecordingLayout find_layout(const std::filesystem::path& path, const Network& network) {
  constexpr int most_title_rows = 20;
  RowStream rows(path, RowStream::Origin::anyone);
  Row row;
  for (int count = 0; count < most_title_rows && rows.next(row); ++count) {
    if (const auto layout = layout_from(row, network)) return *layout;
  }
  throw InputError({path.string(), 1}, "no header names a time column and any states",
                   "start with time,agent,x0 for a long table, or for a wide one with time and the agents' names: " +
                       list_some(network.names));
}

bool is_missing(std::string_view cell) {
  const std::string word = cell.size() <= 4 ? lowercase(cell) : "?";
  return word.empty() || word == "nan" || word == "na" || word == "n/a" || word == "#n/a" || word == "null";
}

/// A table saved from a numeric array has agent 7 as 7.0 or 7.000e+00.
std::optional<AgentId> agent_called(std::string_view name, const Network& network) {
  if (const auto agent = network.find(name)) return agent;
  const auto number = name.find('.') != std::string_view::npos ? parse_number(name) : std::nullopt;
  return number ? network.find(fmt::format("{:.17g}", *number)) : std::nullopt;
}

/// Calls `visit(time, agent, axis, value)` for each sample in the window.
template <class Visit>
void for_each_sample(const std::filesystem::path& path, const Network& network, const RecordingLayout& layout,
                     const TimeWindow& window, Visit visit) {
  RowStream rows(path, RowStream::Origin::anyone);
  for (Row row; rows.next(row);) {
    if (row.line <= layout.header_line) continue;
    if (row.cells.size() > layout.width) {
      throw InputError(rows.place_of(row),
                       fmt::format("the row has {} cells, but the header {}", row.cells.size(), layout.width),
                       "quote cells that hold the separator, and write decimals with a point");
    }
    const double time = rows.dialect().number(row, layout.time);
    if (time < window.from.value_or(time) || time > window.until.value_or(time)) continue;
    const std::string_view name = layout.agent ? without_formula_guard(row.at(*layout.agent)) : "";
    const std::optional<AgentId> agent = layout.agent ? agent_called(name, network) : std::nullopt;
    if (layout.agent && !agent)
      throw InputError(rows.place_of(row), in_quotes(name) + " is not an agent",
                       suggest(name, network.names) + "the network has " + list_some(network.names));
    for (const ValueColumn& value : layout.values) {
      if (!is_missing(row.at(value.column)))
        visit(time, agent.value_or(value.agent), value.axis, rows.dialect().number(row, value.column));
    }
  }
}

}  // namespace

Recording read_recording(const std::filesystem::path& path, const Network& network, const TimeWindow& window) {
  if (std::error_code error; std::filesystem::is_other(path, error))
    throw InputError({path.string()}, "this can be read only once", "save the recording to a file");
  const RecordingLayout layout = find_layout(path, network);
  Recording recording;
  if (!layout.unused.empty()) recording.notes.push_back("columns that are not used: " + list_some(layout.unused));
  double first = std::numeric_limits<double>::infinity();
  double last = -first;
  for_each_sample(path, network, layout, window, [&](double time, AgentId, std::size_t axis, double) {
    first = std::min(first, time);
    last = std::max(last, time);
    recording.axes = std::max(recording.axes, axis + 1);
    recording.whole_times = recording.whole_times && time == std::floor(time);
    ++recording.samples;
  });
  if (!(last > first))
    throw InputError({path.string()}, "there are no samples at two different times",
                     "record for longer, or widen --from and --until");
  recording.start = first;
  recording.span = last - first;

  recording.tracks.resize(network.names.size() * recording.axes);
  const std::size_t bins = std::clamp<std::size_t>(5'000'000 / recording.tracks.size(), 48, 400);
  for_each_sample(path, network, layout, window, [&](double time, AgentId agent, std::size_t axis, double value) {
    if (time < first || time > last || axis >= recording.axes) return;  // The file has grown since.
    Recording::Track& track = recording.tracks[agent * recording.axes + axis];
    track.resize(bins);
    Recording::Bin& bin = track[std::min(
        static_cast<std::size_t>(std::sqrt((time - first) / recording.span) * static_cast<double>(bins)), bins - 1)];
    bin.time += (time - first - bin.time) / ++bin.count;
    bin.value += (value - bin.value) / bin.count;
  });
  for (Recording::Track& track : recording.tracks)
    std::erase_if(track, [](const Recording::Bin& bin) { return bin.count == 0; });
  return recording;
}

}  // namespace lento
