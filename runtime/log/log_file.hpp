#pragma once

#include <filesystem>
#include <memory>
#include <string>

namespace spdlog {
class logger;
}

#include "runtime/base/descriptor.hpp"

namespace lento {

/// A file of lines, written through a logger of its own, so that the host's spdlog settings stay untouched.
class LogFile {
 public:
  explicit LogFile(std::filesystem::path path);

  /// What the next `flush` writes.
  [[nodiscard]] std::string& pending() { return pending_; }

  /// If the write fails, cuts the file back to its last whole record and throws RunError.
  void flush();

  /// Writes the start of a long record, which only the next `flush` makes whole.
  void write_unfinished();

  /// Flushes first. Throws RunError, as some disks tell of an error only now.
  void close(Sync sync);

 private:
  class UnbufferedSink;

  std::filesystem::path path_;
  std::shared_ptr<UnbufferedSink> sink_;
  std::shared_ptr<spdlog::logger> logger_;
  std::string pending_;
  std::uintmax_t written_bytes_ = 0;
  std::uintmax_t whole_bytes_ = 0;
};

}  // namespace lento
