#pragma once

#include <fstream>
#include <functional>
#include <optional>
#include <vector>

#include "runtime/log/csv_reader.hpp"
#include "runtime/log/files.hpp"
#include <lento/runtime/log/records.hpp>
#include <lento/runtime/network/builder.hpp>

/// Streams over the logs of a run folder, in fixed memory. They stop before a record that a kill cut off, and throw
/// InputError for any other damage. `network` must outlive them.
namespace lento {

/// All states at one time: each agent's axes in turn.
struct Frame {
  double time = 0;
  std::vector<double> states;
};

class StatesReader {
 public:
  /// `name` is that of a file with those columns.
  StatesReader(const std::filesystem::path& folder, const Network& network, int dimension,
               const char* name = files::states);

  bool next(Frame& frame);

 private:
  const Network* network_;
  std::size_t dimension_;
  CsvReader rows_;
  double previous_time_ = -1;
};

/// A row of links.csv or tempo.csv.
struct LinkRecord {
  double time = 0;
  LinkId link = 0;
  double value = 0;
  bool exists = true;  ///< Only a run with a range has links that do not.
};

class LinkRecordReader {
 public:
  LinkRecordReader(const std::filesystem::path& file, const Network& network);

  [[nodiscard]] std::optional<LinkRecord> next();

 private:
  const Network* network_;
  CsvReader rows_;
};

class EventReader {
 public:
  explicit EventReader(const std::filesystem::path& folder);

  [[nodiscard]] std::optional<Event> next();
  [[nodiscard]] const Place& place() const { return place_; }

 private:
  Place place_;
  std::ifstream file_;
};

/// Reads network.csv or a file of schedule/, as `links_csv` wrote it.
[[nodiscard]] LoadedNetwork read_stored_network(const std::filesystem::path& file);

/// Gives `network` the positions that `positions_csv` wrote.
void read_stored_positions(const std::filesystem::path& file, Network& network);

/// Calls `visit(source, target)` for each row of links.csv.
void for_each_logged_link(const std::filesystem::path& folder, const Network& network,
                          const std::function<void(AgentId, AgentId)>& visit);

/// For how long the path of its phase had waited at some time.
struct Wait {
  double time = 0;
  double waited = 0;
};

/// From input.csv, if the folder has one.
[[nodiscard]] std::vector<Wait> read_waits(const std::filesystem::path& folder);

/// How many axes states.csv has.
[[nodiscard]] int recorded_axes(const std::filesystem::path& folder);

/// The time of the last row in states.csv, found without reading the rest.
[[nodiscard]] std::optional<double> last_recorded_time(const std::filesystem::path& folder);

/// These throw InputError for a name or link that the run's network lacks.
[[nodiscard]] AgentId logged_agent(const Network& network, std::string_view name, const Place& place);
[[nodiscard]] LinkId logged_link(const Network& network, std::string_view source, std::string_view target,
                                 const Place& place);

}  // namespace lento
