#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/log/csv_reader.hpp"
#include "runtime/log/files.hpp"
#include "runtime/scenario/path_file.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/time_column.hpp"
#include <lento/agents/wire.hpp>

namespace lento {
namespace {

constexpr const char* path_remedy =
    "give it the header time,x,y, or choose with path: {file: FILE, time_column: T, columns: [X, Y]}; points without "
    "times need path: {file: FILE, speed: 0.5}";

struct PathColumns {
  std::optional<std::size_t> time{};
  std::vector<std::size_t> axes{};
  std::optional<std::size_t> turn{};
};

void require_axes_of_input(const TableHeader& header, std::size_t axes, const Phase& phase) {
  const std::size_t wanted = phase.input.size();
  // One value may stand for every axis, but an x lacks its y.
  if (wanted <= 1 || axes == wanted || (axes == 1 && !column_named(header.names, "x"))) return;
  throw InputError(header.place, fmt::format("the path has {} axes, but the input {}", axes, wanted), path_remedy);
}

/// The columns beside the time, in a table without a header. A third may be a height or a heading, and under `speed`
/// the first of three may be a time, so only an input of as many axes tells.
std::vector<std::size_t> bare_axes(const TableHeader& header, const PathColumns& columns, const Phase& phase) {
  std::vector<std::size_t> axes;
  for (std::size_t column = 0; column < header.width; ++column) {
    if (column != columns.time && column != columns.turn) axes.push_back(column);
  }
  const std::size_t wanted = phase.input.size();
  if ((axes.size() <= 2 && wanted <= 1) || (axes.size() == wanted && (columns.time || wanted == 2))) return axes;
  throw InputError(header.place,
                   fmt::format("without a header, it is not known which of the {} columns are the {}axes", header.width,
                               columns.time ? "time and the " : ""),
                   path_remedy);
}

void require_one_traveller(const TableFile& file) {
  const TableHeader& header = file.header();
  const std::span<const Row> body = file.sample();
  const std::optional<std::size_t> agent = find_name(header.names, Meaning::agent);
  const std::size_t count = agent ? cells_in(body, *agent).size() : 1;
  if (agent && count > 1 && count < body.size())  // If each row has its own, they name the points.
    throw InputError(header.place,
                     fmt::format("{} names {} agents, but a path is one's", header.describe(*agent), count),
                     "keep the rows of one, or if that is no agent, remove the column");
}

PathColumns path_columns(const TableFile& file, const Phase& phase, const PathOptions& options) {
  const TableHeader& header = file.header();
  PathColumns columns{find_name(header.names, Meaning::time), {}, find_name(header.names, Meaning::turn)};
  if (header.names.empty() && !options.speed) columns.time = 0;
  if (!options.time_column.empty()) columns.time = header.column(options.time_column);
  if (!options.turn_column.empty()) columns.turn = header.column(options.turn_column);
  for (const std::string& name : options.columns) columns.axes.push_back(header.column(name));
  if (options.columns.empty()) {
    columns.axes = header.names.empty() ? bare_axes(header, columns, phase) : header.axes(path_remedy);
    // A height is no axis of an input in the plane.
    if (phase.input.size() == 2 && columns.axes.size() == 3 && !axis_called(header.names[columns.axes[2]]))
      columns.axes.pop_back();
  }
  header.require_lengths(columns.axes);
  if ((!columns.time && !options.speed) || columns.axes.empty())
    throw InputError(header.place, columns.axes.empty() ? "the axes have no column" : "the time has no column",
                     path_remedy);
  return columns;
}

/// Beside a single axis, an unused column might be the second.
void account_for_unused(const TableFile& file, const PathColumns& columns, std::optional<std::size_t> nanoseconds,
                        std::vector<std::string>& notes) {
  std::vector<std::optional<std::size_t>> used(columns.axes.begin(), columns.axes.end());
  used.insert(used.end(), {columns.time, columns.turn, nanoseconds});
  if (const std::vector<std::string> unused = file.header().unused(used); !unused.empty() && columns.axes.size() < 2)
    throw InputError(file.header().place, "the column " + unused[0] + " is neither the time nor a further axis",
                     path_remedy);
  file.note_unused(used, notes);
}

/// Two points at one time are a jump. A third shows a clock that is too coarse for the rows.
void require_next_point(std::span<const Waypoint> points, const Waypoint& next, const Place& place) {
  if (points.empty()) return;
  if (next.at < points.back().at)
    throw InputError(place, fmt::format("the time {} comes after {}", next.at, points.back().at),
                     std::string("sort the rows by time; if that is another column, ") + path_remedy);
  if (points.size() >= 2 && points[points.size() - 2].at == next.at && next.input != points.back().input &&
      points[points.size() - 2].input != points.back().input)
    throw InputError(place, fmt::format("this is the third point at the same time, {}", next.at),
                     std::string("if a column has the nanoseconds, call the two sec and nanosec; else ") + path_remedy);
}

/// The rows are points at their own times, and the turns are as the run used them.
std::vector<Waypoint> read_stored_path(const std::filesystem::path& path) {
  CsvReader rows(path);
  const std::optional<std::size_t> turn = rows.column("turn");
  std::vector<Waypoint> points;
  while (rows.next()) {
    Waypoint& point = points.emplace_back(Waypoint{rows.number(0)});
    for (std::size_t column = 1; column < turn.value_or(rows.header().size()); ++column)
      point.input.push_back(rows.number(column));
    if (turn && !rows.text(*turn).empty()) point.turn = rows.number(*turn);
  }
  if (points.empty()) throw InputError({path.string()}, "the path has no points", restore_remedy);
  return points;
}

/// A run folder names its paths after their hash, or after the step from which a live run was given inputs.
bool is_stored_path(const std::filesystem::path& path) {
  constexpr std::size_t hash_digits = 16;
  const std::string stem = path.stem().string();
  const bool is_hash = stem.size() == hash_digits && stem.find_first_not_of("0123456789abcdef") == std::string::npos;
  return path.parent_path().filename() == files::paths && (is_hash || stem.starts_with("from-step-"));
}

/// Which of the column's seconds is the start of the run or the phase.
double zero_of(const TableFile& file, const TimeColumn& times, double first, PathTimes from) {
  constexpr double longest_wait = 3600;  // A later clock time is one of the day, and no duration.
  const double seconds = times.origin().value_or(first);
  const bool is_of_a_clock = epoch_unit(seconds) == 1.0 || times.origin() >= longest_wait;
  if (is_of_a_clock && from == PathTimes::run)
    throw InputError(file.table().place_of(file.sample()[0]),
                     "this is a time of day or since 1970, but a path's times count from the start of the run",
                     "write path: {file: FILE, times: phase}, which starts it with its phase");
  return is_of_a_clock ? first : first - seconds;
}

}  // namespace

std::vector<Waypoint> read_path(const std::filesystem::path& path, const Phase& phase, const PathOptions& options,
                                std::vector<std::string>& notes) {
  std::vector<std::string> named = options.columns;
  named.push_back(options.time_column);
  TableFile file(path, named);
  require_one_traveller(file);
  const PathColumns columns = path_columns(file, phase, options);
  std::optional<TimeColumn> times;
  if (!options.speed) times.emplace(file, *columns.time);
  if (options.columns.empty()) account_for_unused(file, columns, times ? times->fraction() : std::nullopt, notes);
  require_axes_of_input(file.header(), columns.axes.size(), phase);
  std::vector<Waypoint> points;
  for (Row row; file.next(row);) {
    Waypoint point{times ? times->read(row) * times->unit() : 0};
    for (const std::size_t column : columns.axes) point.input.push_back(file.measure(row, column, Quantity::length));
    if (columns.turn && !row.at(*columns.turn).empty()) point.turn = file.measure(row, *columns.turn, Quantity::angle);
    if (times) require_next_point(points, point, file.table().place_of(row));
    points.push_back(std::move(point));
  }
  if (points.empty()) throw InputError({path.string()}, "the path has no points", "give it rows of time,x,y");
  unwrap_turns(points);
  if (!times) {
    time_by_speed(points, phase, *options.speed);
    return points;
  }
  if (points.size() == 2 && file.header().names.empty() && points[0].at == points[1].at)
    throw InputError(file.header().place, "the time never rises in " + file.header().describe(*columns.time),
                     path_remedy);
  const double zero = zero_of(file, *times, points[0].at, options.times);
  for (Waypoint& point : points) point.at = point.at - zero + (options.times == PathTimes::phase ? phase.at : 0);
  return points;
}

std::vector<Waypoint> read_path_file(const Phase& phase, std::vector<std::string>& notes) {
  return is_stored_path(phase.path_file) ? read_stored_path(phase.path_file)
                                         : read_path(phase.path_file, phase, {}, notes);
}

void unwrap_turns(std::span<Waypoint> points) {
  constexpr double full_turn = 360;
  constexpr double rounding = 0.5;  // 3.142 radians are a little over 180 degrees.
  const auto all_within = [&](double least, double most) {
    return std::ranges::all_of(
        points, [&](const Waypoint& point) { return !point.turn || (*point.turn >= least && *point.turn <= most); });
  };
  if (!all_within(-full_turn / 2 - rounding, full_turn / 2 + rounding) && !all_within(0, full_turn)) return;
  std::optional<double> before;
  double added = 0;
  for (Waypoint& point : points) {
    if (!point.turn) continue;
    const double heading = *point.turn;
    const double jump = heading - before.value_or(heading);
    const bool is_full_circle = std::abs(jump) == full_turn && std::max(heading, heading - jump) == full_turn;
    if (std::abs(jump) > full_turn / 2 && !is_full_circle) added -= std::copysign(full_turn, jump);
    before = heading;
    point.turn = heading + added;
  }
}

void time_by_speed(std::span<Waypoint> points, const Phase& phase, double speed) {
  Waypoint last{phase.at, phase.input};
  for (Waypoint& point : points) {
    if (last.input.empty()) last.input = point.input;
    last.input.resize(point.input.size(), double{last.input[0]});
    double squares = 0;
    for (std::size_t axis = 0; axis < point.input.size(); ++axis)
      squares += std::pow(point.input[axis] - last.input[axis], 2);
    point.at = last.at + std::sqrt(squares) / speed;
    last = point;
  }
}

std::string stored_path_name(std::span<const Waypoint> path) {
  constexpr std::size_t most_inline_points = 20;
  if (path.size() <= most_inline_points) return "";
  std::uint64_t hash = 0;
  for (const Waypoint& point : path)
    hash = sender_id(fmt::format("{}{}", hash, path_row(point, point.turn.has_value())));
  return fmt::format("{}/{:016x}.csv", files::paths, hash);
}

std::string path_header(std::size_t axes, bool has_turn) {
  std::string header = "time";
  for (std::size_t axis = 0; axis < axes; ++axis) header += fmt::format(",x{}", axis);
  return header + (has_turn ? ",turn\n" : "\n");
}

std::string path_row(const Waypoint& point, bool has_turn) {
  const std::string turn = point.turn ? fmt::format("{}", *point.turn) : "";
  return fmt::format("{},{}{}\n", point.at, fmt::join(point.input, ","), has_turn ? ',' + turn : "");
}

}  // namespace lento
