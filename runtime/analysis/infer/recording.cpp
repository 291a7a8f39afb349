#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "runtime/analysis/infer/recording_layout.hpp"
#include "runtime/table/time_column.hpp"

namespace lento {
namespace {

/// The stretch of time between --from and --until.
class Window {
 public:
  Window(const TimeColumn& times, const RecordingOptions& options)
      : from_(limit(times, options.from, "--from")), until_(limit(times, options.until, "--until")) {}

  bool takes(double time) {
    earliest_ = std::min(earliest_, time);
    latest_ = std::max(latest_, time);
    return time >= from_.value_or(time) && time <= until_.value_or(time);
  }

  [[nodiscard]] std::string extent() const {
    return fmt::format("the times run from {:.15g} to {:.15g}", earliest_, latest_);
  }

  void add_notes(std::vector<std::string>& notes) const {
    if (from_ && *from_ <= earliest_) notes.push_back("--from cuts nothing: " + extent());
    if (until_ && *until_ >= latest_) notes.push_back("--until cuts nothing: " + extent());
  }

 private:
  static std::optional<double> limit(const TimeColumn& times, const std::string& text, const char* option) {
    const std::optional<double> time = parse_number(text) ? parse_number(text) : times.parse(text);
    if (text.empty() || (time && !std::isnan(*time))) return time;
    throw InputError({option}, in_quotes(text) + " is not a time of this recording",
                     "write it as the time column does");
  }

  std::optional<double> from_;
  std::optional<double> until_;
  double earliest_ = std::numeric_limits<double>::infinity();
  double latest_ = -earliest_;
};

/// Calls `visit(seconds, agent, axis, value)` for each sample in the window.
template <class Visit>
void for_each_sample(TableFile& file, const Network& network, const RecordingLayout& layout, Window& window,
                     Visit visit) {
  const TimeColumn times(file, layout.time);
  for (Row row; file.next(row);) {
    const double time = times.read(row);
    if (!window.takes(time)) continue;
    const std::string_view name = layout.agent ? without_formula_guard(row.at(*layout.agent)) : "";
    const std::optional<AgentId> agent = layout.agent ? agent_called(name, network) : std::nullopt;
    if (layout.agent && !agent)
      throw InputError(file.table().place_of(row), in_quotes(name) + " is not an agent",
                       suggest(name, network.names) + "the network has " + list_some(network.names));
    for (const RecordingLayout::State& value : layout.states) {
      if (!is_missing_value(row.at(value.column)))
        visit(time * times.unit(), agent.value_or(value.agent), value.axis,
              file.table().number(row, value.column) * value.factor);
    }
  }
}

}  // namespace

Recording read_recording(const std::filesystem::path& path, const Network& network, const RecordingOptions& options) {
  if (std::error_code error; std::filesystem::is_other(path, error))
    throw InputError({path.string()}, "this can be read only once", "save the recording to a file");
  std::vector<std::string> named = options.state_columns;
  named.insert(named.end(), {options.time_column, options.agent_column});
  TableFile file(path, named);
  const RecordingLayout layout = find_recording_layout(file, network, options);
  const TimeColumn times(file, layout.time);
  Window window(times, options);
  Recording recording;
  recording.notes = layout.notes;
  double first = std::numeric_limits<double>::infinity();
  double last = -first;
  for_each_sample(file, network, layout, window, [&](double time, AgentId, std::size_t axis, double) {
    first = std::min(first, time);
    last = std::max(last, time);
    recording.axes = std::max(recording.axes, axis + 1);
    recording.whole_times = recording.whole_times && time == std::floor(time);
    ++recording.samples;
  });
  if (!(last > first))
    throw InputError({path.string()}, "there are no samples at two different times",
                     options.from.empty() && options.until.empty() ? "record for longer"
                                                                   : "widen --from and --until: " + window.extent());
  if (times.origin()) recording.notes.emplace_back("times count in seconds from the first row");
  if (times.unit() != 1)
    recording.notes.push_back(fmt::format("one unit of the time column is taken for {} s", times.unit()));
  window.add_notes(recording.notes);
  recording.unit = times.unit();
  recording.start = first;
  recording.span = last - first;

  recording.tracks.resize(network.names.size() * recording.axes);
  const std::size_t bins = std::clamp<std::size_t>(5'000'000 / recording.tracks.size(), 48, 400);
  TableFile again(path, named);
  for_each_sample(again, network, layout, window, [&](double time, AgentId agent, std::size_t axis, double value) {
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
