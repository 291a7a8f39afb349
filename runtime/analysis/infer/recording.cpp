#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "runtime/analysis/infer/recording_layout.hpp"
#include "runtime/network/formats/time_column.hpp"
#include "runtime/network/formats/row_stream.hpp"

namespace lento {
namespace {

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

/// Reads the time column in the way that its first cell shows, and cuts the window out.
class TimeReader {
 public:
  TimeReader(const RecordingLayout& layout, const RecordingOptions& options) : layout_(layout), options_(options) {}

  /// In seconds. Nothing outside the window.
  std::optional<double> read(const RowStream& rows, const Row& row) {
    const std::string_view cell = row.at(layout_.time);
    if (!has_begun_) begin(rows, row);
    const std::optional<double> time = origin_ ? since_origin(cell) : rows.dialect().number(row, layout_.time);
    if (!time) throw InputError(rows.place_of(row), in_quotes(cell) + " is not a time", time_remedy);
    cuts_early_ = cuts_early_ || *time < from_;
    cuts_late_ = cuts_late_ || *time > until_;
    earliest_ = std::min(earliest_, *time);
    latest_ = std::max(latest_, *time);
    return *time < from_ || *time > until_ ? std::nullopt : std::optional(*time * unit);
  }

  [[nodiscard]] std::string extent() const {
    return fmt::format("the times run from {:.15g} to {:.15g}", earliest_, latest_);
  }

  void add_notes(std::vector<std::string>& notes) const {
    if (origin_) notes.emplace_back("times count in seconds from the first row");
    if (unit != 1) notes.push_back(fmt::format("one unit of the time column is taken for {} s", unit));
    if (!options_.from.empty() && !cuts_early_) notes.push_back("--from cuts nothing: " + extent());
    if (!options_.until.empty() && !cuts_late_) notes.push_back("--until cuts nothing: " + extent());
  }

  double unit = 1;

 private:
  static constexpr const char* time_remedy = "write all times as numbers, as 10:00:00.5, or as 2026-01-01T10:00:00.5";

  void begin(const RowStream& rows, const Row& row) {
    const std::string_view cell = row.at(layout_.time);
    has_begun_ = true;
    origin_ = parse_timestamp(cell);
    if (!origin_ && !rows.dialect().is_number(cell))
      throw InputError(rows.place_of(row), in_quotes(cell) + " is not a time", time_remedy);
    if (!origin_) unit = layout_.time_unit.value_or(unit_of_epoch(rows.dialect().number(row, layout_.time)));
    from_ = limit(options_.from, "--from").value_or(from_);
    until_ = limit(options_.until, "--until").value_or(until_);
  }

  [[nodiscard]] std::optional<double> since_origin(std::string_view text) const {
    constexpr double day = 86'400;
    const std::optional<double> time = parse_timestamp(text);
    if (!time || !origin_ || (*time < 5 * day) != (*origin_ < 5 * day)) return std::nullopt;
    return *origin_ < day ? std::remainder(*time - *origin_, day) : *time - *origin_;  // A clock passes midnight.
  }

  [[nodiscard]] std::optional<double> limit(const std::string& text, const char* option) const {
    if (text.empty()) return std::nullopt;
    const std::optional<double> number = parse_number(text);
    if (const std::optional<double> time = number ? number : since_origin(text); time && !std::isnan(*time))
      return time;
    throw InputError({option}, in_quotes(text) + " is not a time of this recording",
                     "write it as the time column does");
  }

  const RecordingLayout& layout_;
  const RecordingOptions& options_;
  std::optional<double> origin_;  ///< Of clock times.
  double until_ = std::numeric_limits<double>::infinity();
  double from_ = -until_;
  double earliest_ = until_;
  double latest_ = from_;
  bool has_begun_ = false;
  bool cuts_early_ = false;
  bool cuts_late_ = false;
};

/// Calls `visit(time, agent, axis, value)` for each sample in the window.
template <class Visit>
void for_each_sample(const std::filesystem::path& path, const Network& network, const RecordingLayout& layout,
                     TimeReader& times, Visit visit) {
  RowStream rows(path, RowStream::Origin::anyone);
  for (Row row; rows.next(row);) {
    if (row.line <= layout.header_line) continue;
    if (row.cells.size() > layout.width) {
      throw InputError(rows.place_of(row),
                       fmt::format("the row has {} cells, but the header {}", row.cells.size(), layout.width),
                       "quote cells that hold the separator, and write decimals with a point");
    }
    const std::optional<double> time = times.read(rows, row);
    if (!time) continue;
    const std::string_view name = layout.agent ? without_formula_guard(row.at(*layout.agent)) : "";
    const std::optional<AgentId> agent = layout.agent ? agent_called(name, network) : std::nullopt;
    if (layout.agent && !agent)
      throw InputError(rows.place_of(row), in_quotes(name) + " is not an agent",
                       suggest(name, network.names) + "the network has " + list_some(network.names));
    for (const RecordingLayout::State& value : layout.states) {
      if (!is_missing(row.at(value.column)))
        visit(*time, agent.value_or(value.agent), value.axis, rows.dialect().number(row, value.column));
    }
  }
}

}  // namespace

Recording read_recording(const std::filesystem::path& path, const Network& network, const RecordingOptions& options) {
  if (std::error_code error; std::filesystem::is_other(path, error))
    throw InputError({path.string()}, "this can be read only once", "save the recording to a file");
  const RecordingLayout layout = find_recording_layout(path, network, options);
  TimeReader times(layout, options);
  Recording recording;
  recording.notes = layout.notes;
  double first = std::numeric_limits<double>::infinity();
  double last = -first;
  for_each_sample(path, network, layout, times, [&](double time, AgentId, std::size_t axis, double) {
    first = std::min(first, time);
    last = std::max(last, time);
    recording.axes = std::max(recording.axes, axis + 1);
    recording.whole_times = recording.whole_times && time == std::floor(time);
    ++recording.samples;
  });
  if (!(last > first))
    throw InputError({path.string()}, "there are no samples at two different times",
                     options.from.empty() && options.until.empty() ? "record for longer"
                                                                   : "widen --from and --until: " + times.extent());
  times.add_notes(recording.notes);
  recording.unit = times.unit;
  recording.start = first;
  recording.span = last - first;

  recording.tracks.resize(network.names.size() * recording.axes);
  const std::size_t bins = std::clamp<std::size_t>(5'000'000 / recording.tracks.size(), 48, 400);
  for_each_sample(path, network, layout, times, [&](double time, AgentId agent, std::size_t axis, double value) {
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
