#include <cmath>
#include <fstream>

#include <fmt/format.h>

#include "runtime/log/files.hpp"
#include "runtime/log/reader.hpp"

namespace lento {
namespace {

constexpr const char* restore_remedy = "restore the run folder as Lento wrote it";

}  // namespace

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
    : network_(&network),
      dimension_(static_cast<std::size_t>(dimension)),
      rows_(folder / name, RowStream::Origin::log) {
  rows_.next(row_);
}

bool StatesReader::next(Frame& frame) {
  frame.states.clear();
  for (const std::string& name : network_->names) {
    if (!rows_.next(row_)) return false;
    const double time = rows_.dialect().number(row_, 0);
    const bool in_order = frame.states.empty() ? time > previous_time_ : time == previous_time_;
    if (!in_order || without_formula_guard(row_.at(1)) != name) {
      throw InputError(rows_.place_of(row_),
                       fmt::format("agent {} at time {} is out of order: agent {} comes next", in_quotes(row_.at(1)),
                                   time, in_quotes(name)),
                       restore_remedy);
    }
    frame.time = previous_time_ = time;
    for (std::size_t axis = 0; axis < dimension_; ++axis) {
      // An input plus an offset may pass the limit that `number` holds inputs to.
      const std::optional<double> state = parse_number(row_.at(2 + axis));
      frame.states.push_back(state && std::abs(*state) < 1e200 ? *state : rows_.dialect().number(row_, 2 + axis));
    }
  }
  return true;
}

LinkRecordReader::LinkRecordReader(const std::filesystem::path& file, const Network& network)
    : network_(&network), rows_(file, RowStream::Origin::log) {
  rows_.next(row_);
}

std::optional<LinkRecord> LinkRecordReader::next() {
  if (!rows_.next(row_)) return std::nullopt;
  const LinkId link = logged_link(*network_, without_formula_guard(row_.at(1)), without_formula_guard(row_.at(2)),
                                  rows_.place_of(row_));
  const std::optional<double> value = parse_number(row_.at(3));  // A tempo may be infinite.
  return LinkRecord{rows_.dialect().number(row_, 0), link, value ? *value : rows_.dialect().number(row_, 3),
                    row_.at(4) != "0"};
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

void for_each_logged_link(const std::filesystem::path& folder, const Network& network,
                          const std::function<void(AgentId, AgentId)>& visit) {
  RowStream rows(folder / files::links, RowStream::Origin::log);
  Row row;
  const auto agent_in = [&](std::size_t column) {
    return logged_agent(network, without_formula_guard(row.at(column)), rows.place_of(row));
  };
  for (rows.next(row); rows.next(row);) visit(agent_in(1), agent_in(2));
}

std::vector<Wait> read_waits(const std::filesystem::path& folder) {
  std::vector<Wait> waits;
  if (std::error_code error; !std::filesystem::exists(folder / files::input, error)) return waits;
  RowStream rows(folder / files::input, RowStream::Origin::log);
  Row row;
  for (rows.next(row); rows.next(row);) {
    const Wait wait{rows.dialect().number(row, 0), rows.dialect().number(row, 1)};
    if (wait.waited < 0 || (!waits.empty() && wait.time <= waits.back().time))
      throw InputError(rows.place_of(row),
                       fmt::format("a wait of {} at time {} is out of order", wait.waited, wait.time), restore_remedy);
    waits.push_back(wait);
  }
  return waits;
}

int recorded_axes(const std::filesystem::path& folder) {
  RowStream rows(folder / files::states, RowStream::Origin::log);
  Row header;
  rows.next(header);
  int axes = 0;
  while (header.at(2 + static_cast<std::size_t>(axes)) == fmt::format("x{}", axes)) ++axes;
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
