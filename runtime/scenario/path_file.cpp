#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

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

void require_axes_of_input(const TableHeader& header, std::size_t axes, const Phase& phase, bool are_named) {
  const std::size_t wanted = phase.input.size();
  // One value may stand for every axis. But an x lacks its y, and without names it is as likely a table of both.
  const bool is_for_all = are_named && axes == 1 && !column_named(header.names, "x");
  if (wanted > 1 ? axes == wanted || is_for_all : are_named || axes <= max_position_axes) return;
  throw InputError(
      header.place,
      fmt::format("{}the path has {} axes, but the input {}",
                  are_named ? "" : "without a header, and with any time in its first column, ", axes,
                  wanted > 1 ? std::to_string(wanted) : "is not given so"),
      std::string(are_named ? "" : "it needs a row for each point, and no orientation as in a TUM file; ") +
          path_remedy);
}

void require_one_traveller(const TableFile& file) {
  const TableHeader& header = file.header();
  const auto body = file.table().sample().subspan(header.first_row);
  const std::optional<std::size_t> agent = find_name(header.names, Meaning::agent);
  const std::size_t count = agent ? cells_in(body, *agent).size() : 1;
  if (agent && count > 1 && count < body.size())  // If each row has its own, they name the points.
    throw InputError(header.place,
                     fmt::format("{} names {} agents, but a path is one's", header.describe(*agent), count),
                     "keep the rows of one, or if that is no agent, remove the column");
}

PathColumns path_columns(const TableFile& file, const Phase& phase, const PathOptions& options,
                         std::vector<std::string>& notes) {
  const TableHeader& header = file.header();
  PathColumns columns{find_name(header.names, Meaning::time), {}, find_name(header.names, Meaning::turn)};
  if (header.names.empty() && !options.speed) columns.time = 0;
  if (!options.time_column.empty()) columns.time = header.column(options.time_column);
  if (!options.turn_column.empty()) columns.turn = header.column(options.turn_column);
  for (const std::string& name : options.columns) columns.axes.push_back(header.column(name));
  if (options.columns.empty()) columns.axes = header.axes(path_remedy);
  // A height is no axis of an input in the plane.
  if (phase.input.size() == 2 && columns.axes.size() == 3 && options.columns.empty() &&
      !axis_called(header.names[columns.axes[2]]))
    columns.axes.pop_back();
  header.require_lengths(columns.axes);
  for (std::size_t column = 0; column < header.width && header.names.empty() && options.columns.empty(); ++column) {
    if (column != columns.time && column != columns.turn) columns.axes.push_back(column);
  }
  std::vector<std::optional<std::size_t>> used(columns.axes.begin(), columns.axes.end());
  used.insert(used.end(),
              {columns.time, columns.turn, columns.time ? TimeColumn(file, *columns.time).fraction() : std::nullopt});
  if (const std::vector<std::string> unused = header.unused(used);
      !unused.empty() && columns.axes.size() < 2 && options.columns.empty())
    throw InputError(header.place, "the column " + unused[0] + " is neither the time nor a further axis", path_remedy);
  if ((!columns.time && !options.speed) || columns.axes.empty())
    throw InputError(header.place, columns.axes.empty() ? "the axes have no column" : "the time has no column",
                     path_remedy);
  const bool are_named = !header.names.empty() || !options.columns.empty();
  require_axes_of_input(header, columns.axes.size(), phase, are_named);
  for (std::size_t column = 0; column < header.names.size(); ++column) {
    const std::string_view name = header.names[column];
    const bool is_used = column == columns.time || std::ranges::count(columns.axes, column) > 0;
    if (is_used && name.find_first_of("([") != std::string_view::npos && !split_unit(name).unit)
      notes.push_back(
          fmt::format("{}: the unit of {} is not known, so it is not converted", header.place.file, in_quotes(name)));
  }
  if (options.columns.empty()) file.note_unused(used, notes);
  if (!are_named && options.time_column.empty() && (!options.speed || columns.axes.size() > 2)) {
    notes.push_back(header.place.file + ": there is no header, so the first column is taken for " +
                    (options.speed ? "x, and the third for z" : "the time"));
  }
  return columns;
}

/// Which of the column's seconds is the start of the run or the phase.
double zero_of(const TableFile& file, const TimeColumn& times, double first, PathTimes from) {
  constexpr double longest_wait = 3600;  // A later clock time is one of the day, and no duration.
  const double seconds = times.origin().value_or(first);
  const bool is_of_a_clock = is_epoch_seconds(seconds) || times.origin() >= longest_wait;
  if (is_of_a_clock && from == PathTimes::run)
    throw InputError(file.table().place_of(file.table().sample()[file.header().first_row]),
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
  const PathColumns columns = path_columns(file, phase, options, notes);
  const TimeColumn times(file, columns.time.value_or(0));
  std::vector<Waypoint> points;
  bool has_wrapped = false;
  for (Row row; file.next(row);) {
    Waypoint point{options.speed ? 0 : times.read(row) * times.unit()};
    for (const std::size_t column : columns.axes) point.input.push_back(file.measure(row, column));
    if (columns.turn && !row.at(*columns.turn).empty()) point.turn = file.measure(row, *columns.turn);
    if (!points.empty() && point.at < points.back().at)
      throw InputError(file.table().place_of(row),
                       fmt::format("the time {} comes after {}", point.at, points.back().at),
                       std::string("sort the rows by time; if that is another column, ") + path_remedy);
    const double jump =
        points.empty() || !point.turn ? 0 : std::abs(*point.turn - points.back().turn.value_or(*point.turn));
    if (std::abs(jump - 360) < 60 && !has_wrapped) {
      has_wrapped = true;
      notes.push_back(
          fmt::format("{}:{}: the turn jumps by {:.0f} degrees, so the formation swings right round; unwrap the angles "
                      "if it should not",
                      path.string(), row.line, jump));
    }
    points.push_back(std::move(point));
  }
  if (points.empty()) throw InputError({path.string()}, "the path has no points", "give it rows of time,x,y");
  if (options.speed) {
    time_by_speed(points, phase, *options.speed);
    return points;
  }
  if (points.size() > (file.header().names.empty() ? 1 : 2) && points.front().at == points.back().at)
    throw InputError(file.header().place, "the time never rises in " + file.header().describe(columns.time.value_or(0)),
                     path_remedy);
  const double zero = zero_of(file, times, points[0].at, options.times);
  for (Waypoint& point : points) point.at = point.at - zero + (options.times == PathTimes::phase ? phase.at : 0);
  return points;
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
