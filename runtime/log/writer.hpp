#pragma once

#include <span>

#include <lento/runtime/log/log_file.hpp>
#include <lento/runtime/log/records.hpp>
#include <lento/runtime/log/summary.hpp>
#include <lento/runtime/network/network.hpp>

namespace lento {

/// Writes a run folder. Records come in order of time. Every method throws RunError if the disk fails.
class LogWriter {
 public:
  /// Replaces the files of an earlier run in `folder`, and no others.
  LogWriter(std::filesystem::path folder, const Network& network, int dimension, std::string_view scenario_yaml);

  /// `states` holds each agent's axes in turn.
  void states(double time, std::span<const double> states);
  void link(double time, const Link& link, bool active);
  void tempo(double time, const Link& link, double tempo);
  void event(const Event& event);
  void flush();

  void scenario(std::string_view yaml) const;
  void summary(const Summary& summary);

 private:
  std::filesystem::path folder_;
  std::size_t dimension_;
  std::vector<std::string> cells_;
  LogFile states_;
  LogFile links_;
  LogFile tempo_;
  LogFile events_;
};

}  // namespace lento
