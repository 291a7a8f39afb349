#include <cmath>
#include <fstream>

#include <fmt/format.h>

#include "runtime/base/text_file.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/reader.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {

AgentId logged_agent(const Network& network, std::string_view name, const Place& place) {
  if (const auto agent = network.find(name)) return *agent;
  throw InputError(place, in_quotes(name) + " is not an agent of this run", restore_remedy);
}

LinkId logged_link(const Network& network, std::string_view source, std::string_view target, const Place& place) {
  const Link* link = network.graph.find(logged_agent(network, source, place), logged_agent(network, target, place));
  if (link == nullptr)
    throw InputError(place, fmt::format("{} → {} is not a link of this run", in_quotes(source), in_quotes(target)),
                     restore_remedy);
  return network.graph.id_of(*link);
}

StatesReader::StatesReader(const std::filesystem::path& folder, const Network& network, int dimension, const char* name)
    : network_(&network), dimension_(static_cast<std::size_t>(dimension)), rows_(folder / name) {}

bool StatesReader::next(Frame& frame) {
  frame.states.clear();
  for (const std::string& name : network_->names) {
    if (!rows_.next()) return false;
    const double time = rows_.number(0);
    const bool in_order = frame.states.empty() ? time > previous_time_ : time == previous_time_;
    if (!in_order || rows_.text(1) != name) {
      throw InputError(rows_.place(),
                       fmt::format("agent {} at time {} is out of order: agent {} comes next", in_quotes(rows_.text(1)),
                                   time, in_quotes(name)),
                       restore_remedy);
    }
    frame.time = previous_time_ = time;
    for (std::size_t axis = 0; axis < dimension_; ++axis) frame.states.push_back(rows_.number(2 + axis));
  }
  return true;
}

LinkRecordReader::LinkRecordReader(const std::filesystem::path& file, const Network& network)
    : network_(&network), rows_(file) {}

std::optional<LinkRecord> LinkRecordReader::next() {
  if (!rows_.next()) return std::nullopt;
  const LinkId link = logged_link(*network_, rows_.text(1), rows_.text(2), rows_.place());
  const std::optional<double> value = parse_number(rows_.text(3));  // A tempo may be infinite.
  return LinkRecord{rows_.number(0), link, value ? *value : rows_.number(3), rows_.text(4) != "0"};
}

EventReader::EventReader(const std::filesystem::path& folder)
    : place_{(folder / files::events).string()}, file_(open_for_reading(place_.file)) {}

std::optional<Event> EventReader::next() {
  for (std::string line; std::getline(file_, line) && !file_.eof();) {
    ++place_.line;
    if (!trim(line).empty()) return parse_event(line, place_);
  }
  return std::nullopt;
}

LoadedNetwork read_stored_network(const std::filesystem::path& file) {
  CsvReader rows(file);
  rows.require_header("source,target,weight");
  NetworkBuilder builder(file.string());
  while (rows.next()) {
    builder.at_line(rows.place().line);
    const AgentId source = builder.agent(rows.text(0));
    builder.add_link(source, builder.agent(rows.text(1)), rows.number(2));
  }
  rows.require_whole();
  return std::move(builder).build();
}

void read_stored_positions(const std::filesystem::path& file, Network& network) {
  CsvReader rows(file);
  rows.require_header("agent,x,y");
  network.positions.assign(network.names.size(), {});
  while (rows.next()) {
    if (const auto agent = network.find(rows.text(0))) network.positions[*agent] = {rows.number(1), rows.number(2)};
  }
  rows.require_whole();
}

void for_each_logged_link(const std::filesystem::path& folder, const Network& network,
                          const std::function<void(AgentId, AgentId)>& visit) {
  for (CsvReader rows(folder / files::links); rows.next();)
    visit(logged_agent(network, rows.text(1), rows.place()), logged_agent(network, rows.text(2), rows.place()));
}

std::vector<Wait> read_waits(const std::filesystem::path& folder) {
  std::vector<Wait> waits;
  if (std::error_code error; !std::filesystem::exists(folder / files::input, error)) return waits;
  for (CsvReader rows(folder / files::input); rows.next();) {
    const Wait wait{rows.number(0), rows.number(1)};
    if (wait.waited < 0 || (!waits.empty() && wait.time <= waits.back().time))
      throw InputError(rows.place(), fmt::format("a wait of {} at time {} is out of order", wait.waited, wait.time),
                       restore_remedy);
    waits.push_back(wait);
  }
  return waits;
}

int recorded_axes(const std::filesystem::path& folder) {
  const CsvReader rows(folder / files::states);
  int axes = 0;
  while (rows.column(fmt::format("x{}", axes))) ++axes;
  return axes;
}

std::optional<double> last_recorded_time(const std::filesystem::path& folder) {
  constexpr std::streamoff tail_bytes = 16384;
  std::ifstream file = open_for_reading(folder / files::states);
  const std::streamoff size = file.seekg(0, std::ios::end).tellg();
  file.seekg(std::max<std::streamoff>(size - tail_bytes, 0));
  std::optional<double> time;
  std::string line;
  std::getline(file, line);  // The header, or part of a row.
  while (std::getline(file, line) && !file.eof()) {
    if (const auto number = parse_number(line.substr(0, line.find(','))); number && std::isfinite(*number))
      time = number;
  }
  return time;
}

}  // namespace lento
