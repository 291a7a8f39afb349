#pragma once

#include <filesystem>
#include <sys/types.h>
#include <thread>
#include <vector>

#include "runtime/actors/cluster/tls.hpp"
#include "runtime/actors/messages.hpp"

namespace lento {

/// The worker processes of `--processes`. Those still there at the end are killed.
class LocalWorkers {
 public:
  /// Throws RunError.
  LocalWorkers(const std::filesystem::path& program, const Endpoint& supervisor, const RunKey& key, unsigned count,
               unsigned threads);
  ~LocalWorkers();
  LocalWorkers(const LocalWorkers&) = delete;
  LocalWorkers& operator=(const LocalWorkers&) = delete;

  [[nodiscard]] bool any_ended();

 private:
  void start(const std::filesystem::path& program, const Endpoint& supervisor, const RunKey& key, unsigned threads);
  void kill_all();

  std::vector<pid_t> running_;
  std::size_t started_ = 0;
  /// Workers ask to be killed when their parent ends, and Linux takes that to be the thread that started them.
  std::jthread parent_;
};

}  // namespace lento
