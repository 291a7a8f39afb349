#pragma once

#include <span>

#include "runtime/log/log_file.hpp"
#include <lento/runtime/log/records.hpp>
#include <lento/runtime/log/summary.hpp>
#include <lento/runtime/network/network.hpp>

namespace lento {

/// Makes `folder` that of a new run, and removes what an earlier run left there. The summary is written first, since
/// it shows whose the logs are, wherever the run is killed. Throws InputError if a file of the user's is in the way.
void start_run_folder(const std::filesystem::path& folder, const Summary& summary, bool has_positions);

/// Throws RunError.
void write_summary(const std::filesystem::path& folder, const Summary& summary, Sync sync);

/// Writes a run folder, but for its scenario. Records come in order of time. Every method throws RunError if the disk
/// fails.
class LogWriter {
 public:
  /// Call `start_run_folder` first. `network` must outlive the writer.
  LogWriter(std::filesystem::path folder, const Network& network, int dimension, bool has_range = false,
            bool has_estimates = false, Sync sync = Sync::wait);

  /// `states` holds each agent's axes in turn.
  void states(double time, std::span<const double> states, std::span<const double> estimates = {});
  /// The same for the offsets that hold from then on.
  void offsets(double time, std::span<const double> offsets);
  /// Of a path that waits. `turn` is in degrees.
  void input(double time, double waited, std::span<const double> input, double turn);
  void link(double time, const Link& link, bool active, bool exists = true);
  void tempo(double time, const Link& link, double tempo);
  void event(const Event& event);
  void flush();

  /// Closes all but the events, which stay open to tell how that went.
  void close_tables();
  void close_events() { events_.close(sync_); }

  void summary(const Summary& summary) { write_summary(folder_, summary, sync_); }

 private:
  /// Before any states: wherever a run is killed, the other files cover the recorded ones.
  void flush_others();
  [[nodiscard]] std::string axes_header() const;
  [[nodiscard]] std::string states_header() const { return "time,agent" + axes_header() + '\n'; }
  void append_row(std::string& text, const std::string& start, AgentId agent, std::span<const double> table) const;
  void append_name(std::string& text, AgentId agent) const;
  void append_link(std::string& text, double time, const Link& link) const;

  std::filesystem::path folder_;
  std::size_t dimension_;
  bool has_range_;
  Sync sync_;
  const Network* network_;
  Mask is_plain_;  ///< By agent: whether its name is its cell.
  LogFile states_;
  LogFile links_;
  LogFile tempo_;
  LogFile events_;
  std::optional<LogFile> estimates_;
  std::optional<LogFile> offsets_;
  std::optional<LogFile> input_;
};

}  // namespace lento
