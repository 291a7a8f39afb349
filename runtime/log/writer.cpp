#include <algorithm>
#include <array>
#include <charconv>

#include <lento/runtime/log/files.hpp>
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/log/writer.hpp>
#include <lento/runtime/network/write_network.hpp>

namespace lento {
namespace {

constexpr std::size_t flush_bytes = 1U << 20U;
constexpr std::size_t longest_number = 24;

/// The shortest digits that read back as the same number.
char* put_number(char* at, double number) { return std::to_chars(at, at + longest_number, number).ptr; }

/// Never 1e+05, so that rounds read as whole numbers.
std::string time_cell(double time) {
  std::array<char, 400> digits{};
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), time, std::chars_format::fixed).ptr};
}

std::filesystem::path cleared(std::filesystem::path folder) {
  create_folder(folder);
  std::error_code ignored;
  for (const char* name : {files::summary, files::report, files::positions})
    std::filesystem::remove(folder / name, ignored);
  return folder;
}

}  // namespace

LogWriter::LogWriter(std::filesystem::path folder, const Network& network, int dimension,
                     std::string_view scenario_yaml)
    : folder_(cleared(std::move(folder))),
      dimension_(static_cast<std::size_t>(dimension)),
      cells_(network.names.size()),
      states_(folder_ / files::states),
      links_(folder_ / files::links),
      tempo_(folder_ / files::tempo),
      events_(folder_ / files::events) {
  std::transform(network.names.begin(), network.names.end(), cells_.begin(), csv_cell);
  write_whole_file(folder_ / files::network, links_csv(network));
  if (!network.positions.empty()) write_whole_file(folder_ / files::positions, positions_csv(network));
  scenario(scenario_yaml);
  states_.pending() = "time,agent";
  for (int axis = 0; axis < dimension; ++axis) states_.pending() += ",x" + std::to_string(axis);
  states_.pending() += '\n';
  links_.pending() = "time,source,target,active\n";
  tempo_.pending() = "time,source,target,tempo\n";
  flush();
}

void LogWriter::states(double time, std::span<const double> states) {
  const std::string start = time_cell(time) + ',';
  std::string& text = states_.pending();
  for (const std::string& cell : cells_) {
    const std::size_t used = text.size();
    text.resize(used + start.size() + cell.size() + dimension_ * (longest_number + 1) + 1);
    char* at = std::copy(cell.begin(), cell.end(), std::copy(start.begin(), start.end(), &text[used]));
    for (const double axis : states.first(dimension_)) {
      *at = ',';
      at = put_number(at + 1, axis);
    }
    *at = '\n';
    text.resize(static_cast<std::size_t>(at + 1 - text.data()));
    states = states.subspan(dimension_);
  }
  // Only between two times, so that a full disk leaves every recorded time complete.
  if (text.size() >= flush_bytes) flush();
}

void LogWriter::link(double time, const Link& link, bool active) {
  links_.pending()
      .append(time_cell(time))
      .append(",")
      .append(cells_[link.source])
      .append(",")
      .append(cells_[link.target])
      .append(active ? ",1\n" : ",0\n");
  if (links_.pending().size() >= flush_bytes) links_.flush();
}

void LogWriter::tempo(double time, const Link& link, double tempo) {
  std::array<char, longest_number> digits{};
  std::string& text = tempo_.pending();
  text.append(time_cell(time))
      .append(",")
      .append(cells_[link.source])
      .append(",")
      .append(cells_[link.target])
      .append(",");
  text.append(digits.data(), put_number(digits.data(), tempo)).append("\n");
}

void LogWriter::event(const Event& event) { events_.pending() += event_json(event) + '\n'; }

void LogWriter::flush() {
  // States go last: wherever a run is killed, the other files cover the recorded states.
  for (LogFile* file : {&events_, &links_, &tempo_, &states_}) file->flush();
}

void LogWriter::scenario(std::string_view yaml) const { write_whole_file(folder_ / files::scenario, yaml); }

void LogWriter::summary(const Summary& summary) {
  const std::filesystem::path path = folder_ / files::summary;
  const std::string json = summary_json(summary);
  try {
    write_whole_file(path, json);
  } catch (const RunError&) {
    // On a full disk, the room of the summary that says `running` is all there is.
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
    write_whole_file(path, json);
  }
}

}  // namespace lento
