#include <array>
#include <charconv>

#include "runtime/base/descriptor.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/ownership.hpp"
#include "runtime/log/writer.hpp"
#include "runtime/network/write_network.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

constexpr std::size_t flush_bytes = 1U << 18U;
constexpr std::size_t longest_number = 24;

/// A comma, and the shortest digits that read back as the same number.
void append_number(std::string& text, double number) {
  std::array<char, longest_number + 1> cell{','};
  text.append(cell.data(),
              static_cast<std::size_t>(std::to_chars(&cell[1], cell.data() + cell.size(), number).ptr - cell.data()));
}

/// Never 1e+05, so that rounds read as whole numbers.
std::string time_cell(double time) {
  std::array<char, 400> digits{};
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), time, std::chars_format::fixed).ptr};
}

}  // namespace

void start_run_folder(const std::filesystem::path& folder, const Summary& summary, bool has_positions) {
  create_folder(folder);
  require_room_for_run(folder, has_positions);
  const bool has_earlier_run = is_run_folder(folder);
  write_summary(folder, summary, Sync::skip);
  if (has_earlier_run) remove_run_files(folder);
}

LogWriter::LogWriter(std::filesystem::path folder, const Network& network, int dimension, bool has_range,
                     bool has_estimates, Sync sync)
    : folder_(std::move(folder)),
      dimension_(static_cast<std::size_t>(dimension)),
      has_range_(has_range),
      sync_(sync),
      network_(&network),
      states_(folder_ / files::states),
      links_(folder_ / files::links),
      tempo_(folder_ / files::tempo),
      events_(folder_ / files::events) {
  for (const std::string& name : network.names) is_plain_.push_back(csv_cell(name) == name);
  write_whole_file(folder_ / files::network, links_csv(network));
  if (!network.positions.empty()) write_whole_file(folder_ / files::positions, positions_csv(network));
  states_.pending() = states_header();
  if (has_estimates) estimates_.emplace(folder_ / files::estimates).pending() = states_header();
  links_.pending() = has_range ? "time,source,target,active,exists\n" : "time,source,target,active\n";
  tempo_.pending() = "time,source,target,tempo\n";
  flush();
}

std::string LogWriter::axes_header() const {
  std::string header;
  for (std::size_t axis = 0; axis < dimension_; ++axis) header += ",x" + std::to_string(axis);
  return header;
}

void LogWriter::append_name(std::string& text, AgentId agent) const {
  if (is_plain_[agent]) {
    text += network_->names[agent];
  } else {
    text += csv_cell(network_->names[agent]);
  }
}

void LogWriter::append_link(std::string& text, double time, const Link& link) const {
  text += time_cell(time) + ',';
  append_name(text, link.source);
  text += ',';
  append_name(text, link.target);
}

void LogWriter::append_row(std::string& text, const std::string& start, AgentId agent,
                           std::span<const double> table) const {
  text += start;
  append_name(text, agent);
  for (const double axis : table.subspan(agent * dimension_, dimension_)) append_number(text, axis);
  text += '\n';
}

void LogWriter::states(double time, std::span<const double> states, std::span<const double> estimates) {
  const std::string start = time_cell(time) + ',';
  for (AgentId agent = 0; estimates_ && !estimates.empty() && agent < is_plain_.size(); ++agent)
    append_row(estimates_->pending(), start, agent, estimates);
  std::string& text = states_.pending();
  bool is_split = false;
  for (AgentId agent = 0; agent < is_plain_.size(); ++agent) {
    append_row(text, start, agent, states);
    if (text.size() < 2 * flush_bytes) continue;
    flush_others();
    states_.write_unfinished();
    is_split = true;
  }
  if (is_split || text.size() >= flush_bytes) flush();
}

void LogWriter::offsets(double time, std::span<const double> offsets) {
  if (!offsets_) offsets_.emplace(folder_ / files::offsets).pending() = states_header();
  const std::string start = time_cell(time) + ',';
  for (AgentId agent = 0; agent < is_plain_.size(); ++agent) append_row(offsets_->pending(), start, agent, offsets);
}

void LogWriter::input(double time, double waited, std::span<const double> input, double turn) {
  if (!input_) input_.emplace(folder_ / files::input).pending() = "time,waited" + axes_header() + ",turn\n";
  std::string& text = input_->pending();
  text += time_cell(time);
  append_number(text, waited);
  for (const double axis : input) append_number(text, axis);
  append_number(text, turn);
  text += '\n';
}

void LogWriter::link(double time, const Link& link, bool active, bool exists) {
  append_link(links_.pending(), time, link);
  links_.pending() += active ? ",1" : ",0";
  links_.pending() += !has_range_ ? "\n" : exists ? ",1\n" : ",0\n";
  if (links_.pending().size() >= flush_bytes) links_.flush();
}

void LogWriter::tempo(double time, const Link& link, double tempo) {
  append_link(tempo_.pending(), time, link);
  append_number(tempo_.pending(), tempo);
  tempo_.pending() += '\n';
}

void LogWriter::event(const Event& event) { events_.pending() += event_json(event) + '\n'; }

void LogWriter::flush_others() {
  for (LogFile* file : {&events_, &links_, &tempo_}) file->flush();
  for (std::optional<LogFile>* file : {&estimates_, &offsets_, &input_}) {
    if (*file) (*file)->flush();
  }
}

void LogWriter::flush() {
  flush_others();
  states_.flush();
}

void LogWriter::close_tables() {
  flush();
  for (LogFile* file : {&links_, &tempo_, &states_}) file->close(sync_);
  for (std::optional<LogFile>* file : {&estimates_, &offsets_, &input_}) {
    if (*file) (*file)->close(sync_);
  }
  sync_file(folder_ / files::network, sync_);
  if (!network_->positions.empty()) sync_file(folder_ / files::positions, sync_);
}

void write_summary(const std::filesystem::path& folder, const Summary& summary, Sync sync) {
  const std::filesystem::path path = folder / files::summary;
  const std::string json = summary_json(summary);
  const auto write = [&] {
    WholeFile file(path);
    file.stream() << json;
    // A failure is worth telling even on a disk that cannot be synced.
    if (sync == Sync::wait && (summary.status == Status::done || summary.status == Status::interrupted)) file.sync();
    file.commit();
  };
  try {
    write();
  } catch (const RunError&) {
    // On a full disk, the room of the summary that says `running` is all there is.
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
    write();
  }
}

}  // namespace lento
