#include <algorithm>

#include <fmt/format.h>

#include "agents/motion/geometry.hpp"
#include "runtime/analysis/calibrate/step_recording.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/time_column.hpp"

namespace lento {
namespace {

constexpr const char* step_columns_remedy =
    "give it the header time,command,x in seconds, m/s and meters, and for a base that turns also turn_command,yaw";

struct StepColumns {
  std::optional<std::size_t> time, command, x, turn_command, yaw;
};

StepColumns step_columns(const TableHeader& header) {
  StepColumns columns{find_name(header.names, Meaning::time), {}, {}, {}, {}};
  for (std::size_t column = 0; column < header.names.size(); ++column) {
    const std::string_view name = header.names[column];
    std::optional<std::size_t>* role = nullptr;
    if (plain_name(name) == "command") role = &columns.command;
    if (plain_name(name) == "turncommand") role = &columns.turn_command;
    if (plain_name(split_unit(name).name) == "yaw") role = &columns.yaw;
    if (axis_called(name) == 0) role = &columns.x;
    if (role != nullptr && role->has_value())
      throw InputError(header.place, header.describe(column) + " means the same as " + header.describe(**role),
                       "keep one");
    if (role != nullptr) *role = column;
  }
  const auto require_column = [&](bool is_there, const char* name) {
    if (!is_there) throw InputError(header.place, fmt::format("there is no column {}", name), step_columns_remedy);
  };
  require_column(columns.time.has_value(), "time");
  require_column(columns.command.has_value(), "command");
  require_column(columns.x.has_value(), "x");
  require_column(columns.yaw || !columns.turn_command, "yaw");
  return columns;
}

void require_next_time(const Place& place, double before, double time) {
  constexpr double longest_gap = 0.3;      // A base may answer within that, unseen.
  constexpr double longest_seconds = 600;  // It bounds the work of the fit.
  if (time <= before)
    throw InputError(place,
                     fmt::format("the time does not rise from {:.6g} s to {:.6g} s after the start", before, time),
                     "sort the rows by time, and give each time one row");
  if (time - before > longest_gap)
    throw InputError(
        place,
        fmt::format("{:.3g} s have passed since the row before, which hides how the base answers", time - before),
        "record five poses a second or more, and name the time's unit if it is not seconds, as in time_ms");
  if (time > longest_seconds)
    throw InputError(place, "the recording goes on for over ten minutes", "keep one or two minutes of rests and steps");
}

}  // namespace

StepRecording read_step_recording(const std::filesystem::path& path) {
  TableFile file(path, {"command"});
  StepRecording recording{{path.string()}, {}};
  const StepColumns columns = step_columns(file.header());
  const TimeColumn times(file, *columns.time);
  file.note_unused({columns.time, times.fraction(), columns.command, columns.x, columns.turn_command,
                    columns.turn_command ? columns.yaw : std::nullopt},
                   recording.notes);
  std::vector<Response::Sample>& drive = recording.drive.samples;
  std::vector<Response::Sample> turn;
  std::optional<double> start;
  for (Row row; file.next(row);) {
    start = start.value_or(times.read(row));
    const double time = (times.read(row) - *start) * times.unit();
    if (!drive.empty()) require_next_time(file.table().place_of(row), drive.back().time, time);
    drive.push_back(
        {time, file.measure(row, *columns.command, Quantity::speed), file.measure(row, *columns.x, Quantity::length)});
    if (!columns.turn_command) continue;
    const double yaw =
        file.measure(row, *columns.yaw, Quantity::angle) * (file.has_unit(*columns.yaw) ? radians_per_degree : 1);
    const double before = turn.empty() ? yaw : turn.back().position;
    turn.push_back({time, file.measure(row, *columns.turn_command, Quantity::turn_rate),
                    before + std::remainder(yaw - before, 2 * std::numbers::pi)});
  }
  if (std::ranges::any_of(turn, [](const Response::Sample& sample) { return sample.command != 0; }))
    recording.turn = {std::move(turn)};
  return recording;
}

}  // namespace lento
