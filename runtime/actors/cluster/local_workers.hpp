#pragma once

#include <filesystem>
#include <sys/types.h>
#include <vector>

#include <lento/runtime/actors/orders.hpp>

namespace lento {

/// The worker processes of `--processes`. Those still there at the end are killed.
class LocalWorkers {
 public:
  /// Throws RunError.
  LocalWorkers(const std::filesystem::path& program, const Endpoint& supervisor, unsigned count, unsigned threads);
  ~LocalWorkers();
  LocalWorkers(const LocalWorkers&) = delete;
  LocalWorkers& operator=(const LocalWorkers&) = delete;

  [[nodiscard]] bool any_ended();

 private:
  void kill_all();

  std::vector<pid_t> running_;
  std::size_t started_ = 0;
};

}  // namespace lento
