#include <algorithm>

#include <fmt/format.h>

#include "agents/motion/geometry.hpp"
#include "runtime/analysis/calibrate/step_columns.hpp"
#include "runtime/table/time_column.hpp"

namespace lento {
namespace {

/// The commands that hold from that time on, and the pose at that time.
struct StepRow {
  double time = 0;
  double command = 0;
  double turn_command = 0;
  Eigen::Vector3d pose = Eigen::Vector3d::Zero();  ///< x, y and a yaw that never wraps round.
};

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
        fmt::format("{:.3g} s have passed since the pose before, which hides how the base answers", time - before),
        "record five poses a second or more, and name the time's unit if it is not seconds, as in time_ms");
  if (time > longest_seconds)
    throw InputError(place, "the recording goes on for over ten minutes", "keep one or two minutes of rests and steps");
}

/// Merges commands and poses, which may each come in rows of their own.
class StepRows {
 public:
  StepRows(const TableFile& file, const StepColumns& columns)
      : file_(file), columns_(columns), times_(file, columns.time.value()) {}

  void add(const Row& row) {
    const StepRow before = newest_;
    if (has(row, columns_.command)) newest_.command = measure(row, columns_.command, Quantity::speed);
    if (has(row, columns_.turn_command))
      newest_.turn_command = measure(row, columns_.turn_command, Quantity::turn_rate);
    const bool has_pose = has(row, columns_.x);
    const bool has_new_command = newest_.command != before.command || newest_.turn_command != before.turn_command;
    if (!has_pose && (!has_new_command || rows_.empty())) return;
    if (rows_.empty()) start_ = times_.read(row);
    newest_.time = (times_.read(row) - start_) * times_.unit();
    if (newest_.time < before.time) require_next_time(file_.table().place_of(row), before.time, newest_.time);
    if (has_pose) read_pose(row);
    if (!rows_.empty() && rows_.back().time == newest_.time) rows_.pop_back();
    rows_.push_back(newest_);
    if (has_pose) posed_ = rows_.size();
  }

  /// From the first pose to the last.
  [[nodiscard]] std::span<const StepRow> all() const { return {rows_.data(), posed_}; }
  [[nodiscard]] const TimeColumn& times() const { return times_; }

 private:
  [[nodiscard]] static bool has(const Row& row, const StepColumns::Column& column) {
    return column && !is_missing_value(row.at(*column));
  }

  [[nodiscard]] double measure(const Row& row, const StepColumns::Column& column, Quantity quantity) const {
    return column ? file_.measure(row, *column, quantity) : 0;
  }

  [[nodiscard]] double yaw_in(const Row& row) const {
    if (!columns_.turn_command) return 0;
    if (columns_.quaternion_z && columns_.quaternion_w)
      return 2 * std::atan2(file_.table().number(row, *columns_.quaternion_z),
                            file_.table().number(row, *columns_.quaternion_w));
    const bool has_unit = columns_.yaw && file_.has_unit(*columns_.yaw);
    return measure(row, columns_.yaw, Quantity::angle) * (has_unit ? radians_per_degree : 1);
  }

  /// A command that has changed since the pose before keeps its own time, with a pose between the two.
  void read_pose(const Row& row) {
    const double yaw = newest_.pose.z();
    newest_.pose = {measure(row, columns_.x, Quantity::length), measure(row, columns_.y, Quantity::length),
                    yaw + std::remainder(yaw_in(row) - yaw, 2 * std::numbers::pi)};
    if (rows_.empty()) return;
    const StepRow& before = all().back();
    require_next_time(file_.table().place_of(row), before.time, newest_.time);
    for (StepRow& between : std::span(rows_).subspan(posed_))
      between.pose += (between.time - before.time) / (newest_.time - before.time) * (newest_.pose - before.pose);
  }

  const TableFile& file_;
  StepColumns columns_;
  TimeColumn times_;
  double start_ = 0;
  StepRow newest_;
  std::vector<StepRow> rows_;
  std::size_t posed_ = 0;  ///< The rows after these still wait for the next pose.
};

/// The direction in which the commands have driven the base.
Eigen::Vector2d line_of(std::span<const StepRow> rows) {
  Eigen::Vector2d sum = Eigen::Vector2d::Zero();
  for (std::size_t index = 1; index < rows.size(); ++index)
    sum += rows[index - 1].command * (rows[index].pose - rows[index - 1].pose).head<2>();
  return sum.isZero(0) ? Eigen::Vector2d::UnitX() : sum.normalized();
}

}  // namespace

StepRecording read_step_recording(const std::filesystem::path& path, const StepTopics& topics) {
  TableFile file(path, {"command"});
  const TableHeader& header = file.header();
  const StepColumns columns = find_step_columns(header, topics);
  StepRows rows(file, columns);
  for (Row row; file.next(row);) rows.add(row);
  if (rows.all().empty())
    throw InputError(header.place, header.describe(columns.x.value()) + " holds no pose", "record the poses too");

  StepRecording recording{{path.string()}, {}};
  const Eigen::Vector2d line = columns.y ? line_of(rows.all()) : Eigen::Vector2d::UnitX();
  Response turn;
  for (const StepRow& row : rows.all()) {
    recording.drive.samples.push_back({row.time, row.command, line.dot(row.pose.head<2>())});
    turn.samples.push_back({row.time, row.turn_command, row.pose.z()});
  }
  if (std::ranges::any_of(turn.samples, [](const Response::Sample& sample) { return sample.command != 0; }))
    recording.turn = std::move(turn);
  if (recording.turn && !columns.yaw && !(columns.quaternion_z && columns.quaternion_w))
    throw InputError(header.place, "the base is told to turn, but there is no column yaw",
                     "add it in radians, or the pose's orientation");

  const std::string_view x_name = split_unit(header.names[columns.x.value()]).name;
  if (x_name.find('/') == std::string_view::npos) {
    file.note_unused({columns.time, rows.times().fraction(), columns.command, columns.turn_command, columns.x,
                      columns.y, columns.turn_command ? columns.yaw : std::nullopt},
                     recording.notes);
  } else {
    recording.notes.push_back(fmt::format("{}: the commands are {}, and the poses {}", path.string(),
                                          header.names[columns.command.value()], x_name));
  }
  return recording;
}

}  // namespace lento
