#include <set>

#include <fmt/format.h>

#include "runtime/analysis/calibrate/step_columns.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/units.hpp"

namespace lento {
namespace {

constexpr const char* step_columns_remedy =
    "give it the header time,command,x in seconds, m/s and meters, or export /cmd_vel and /odom from PlotJuggler";

using StepPart = StepColumns::Column StepColumns::*;

/// A column's name, such as /odom/pose/pose/position/x, in the terms of a recording.
struct StepField {
  std::string message;  ///< /odom/pose/pose/, which its other fields share. Empty for a plain name.
  StepPart part = nullptr;
};

StepPart part_called(std::string_view name) {
  const std::string plain = plain_name(name);
  // Odometry has a twist too, which is no command.
  const bool is_command = has_word(name, "cmd command commands");
  if (plain == "command" || (is_command && plain.ends_with("linearx"))) return &StepColumns::command;
  if (plain == "turncommand" || (is_command && plain.ends_with("angularz"))) return &StepColumns::turn_command;
  if (axis_called(name) == 0) return &StepColumns::x;
  if (axis_called(name) == 1) return &StepColumns::y;
  const auto is_of_rotation = [&](const std::string& field) {
    return plain.ends_with("orientation" + field) || plain.ends_with("rotation" + field);
  };
  if (plain == "yaw" || is_of_rotation("yaw")) return &StepColumns::yaw;
  if (is_of_rotation("z")) return &StepColumns::quaternion_z;
  return is_of_rotation("w") ? &StepColumns::quaternion_w : nullptr;
}

StepField field_called(std::string_view name) {
  name = split_unit(name).name;
  const std::string_view parent = name.substr(0, name.rfind('/'));
  const std::size_t message_end = parent.rfind('/');
  return {std::string(name.substr(0, message_end == std::string_view::npos ? 0 : message_end + 1)), part_called(name)};
}

/// How to find the message that holds the commands, or the one that holds the poses.
struct MessageChoice {
  StepPart part;  ///< One that it must have.
  const char* column;
  const char* option;
  std::string_view usual;  ///< Among several, the one that has this in its name is taken.
  std::string topic;       ///< The user's choice.
};

std::string choose_message(const std::vector<StepField>& fields, const MessageChoice& choice, const Place& place) {
  std::set<std::string> all;
  for (const StepField& field : fields) {
    if (field.part == choice.part) all.insert(field.message);
  }
  if (all.empty()) throw InputError(place, fmt::format("there is no column {}", choice.column), step_columns_remedy);
  const auto between_slashes = [](const std::string& path) {
    return (path.starts_with('/') ? "" : "/") + path + (path.ends_with('/') ? "" : "/");
  };
  std::vector<std::string> fitting;
  for (const std::string& message : all) {
    const std::string path = between_slashes(message);
    const bool is_usual = all.size() == 1 || path.find(choice.usual) != std::string::npos;
    if (choice.topic.empty() ? is_usual : path.starts_with(between_slashes(choice.topic))) fitting.push_back(message);
  }
  if (fitting.size() == 1) return fitting.front();
  std::vector<std::string> names;
  for (const std::string& message : all) names.push_back(in_quotes(message));
  throw InputError(place,
                   fitting.empty() && !choice.topic.empty()
                       ? fmt::format("no topic {} has the column {}", in_quotes(choice.topic), choice.column)
                       : fmt::format("several topics could hold the column {}", choice.column),
                   fmt::format("choose with {} among {}", choice.option, list_some(names)));
}

}  // namespace

StepColumns find_step_columns(const TableHeader& header, const StepTopics& topics) {
  StepColumns columns;
  columns.time = find_name(header.names, Meaning::time);
  if (!columns.time) throw InputError(header.place, "there is no column time", step_columns_remedy);
  std::vector<StepField> fields(header.names.size());
  std::ranges::transform(header.names, fields.begin(), field_called);
  const std::string commands = choose_message(
      fields, {&StepColumns::command, "command", "--command", "/cmd_vel/", topics.command}, header.place);
  const std::string poses =
      choose_message(fields, {&StepColumns::x, "x", "--pose", "/odom/pose/", topics.pose}, header.place);
  for (std::size_t column = 0; column < fields.size(); ++column) {
    const auto& [message, part] = fields[column];
    const bool is_command = part == &StepColumns::command || part == &StepColumns::turn_command;
    if (part == nullptr || message != (is_command ? commands : poses)) continue;
    if (const StepColumns::Column earlier = columns.*part)
      throw InputError(header.place, header.describe(column) + " means the same as " + header.describe(*earlier),
                       "keep one");
    columns.*part = column;
  }
  return columns;
}

}  // namespace lento
