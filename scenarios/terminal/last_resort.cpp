#include <cstdio>
#include <malloc.h>
#include <mutex>
#include <unistd.h>

#include "last_resort.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/base/text_file.hpp"
#include "runtime/log/files.hpp"
#include "terminal.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {
namespace {

struct LastResort {
  std::mutex mutex;  ///< The thread that ends the program keeps it.
  MemoryReserve reserve;
  const RunAtRisk* run = nullptr;
};

LastResort& last_resort() {
  static constinit LastResort state;
  return state;
}

[[noreturn]] void end_with(const char* cause) {
  last_resort().mutex.lock();
  last_resort().reserve.release();
  if (last_resort().run != nullptr) last_resort().run->mark_failed(cause);
  static_cast<void>(std::fprintf(stderr, "error: %s\n", cause));
  _exit(static_cast<int>(ExitCode::failed));
}

[[noreturn]] void on_terminate() {
  if (!std::current_exception()) std::abort();
  try {
    throw;
  } catch (const std::bad_alloc&) {
    end_with(out_of_memory);
  } catch (const std::exception& error) {
    end_with(error.what());
  }
}

}  // namespace

void prepare_last_resort() {
  // Malloc would set 64 MB aside for each thread, and crawl in those for which it cannot.
  if (const std::optional<double> bytes = address_space_bytes())
    mallopt(M_ARENA_MAX, 1 + static_cast<int>(std::min(*bytes / 2e9, 1e3)));
  last_resort().reserve.hold();
  std::set_terminate(on_terminate);
}

RunAtRisk::RunAtRisk(std::filesystem::path folder, std::function<double()> time)
    : folder_(std::move(folder)), time_(std::move(time)) {
  const std::scoped_lock lock(last_resort().mutex);
  last_resort().run = this;
}

RunAtRisk::~RunAtRisk() {
  const std::scoped_lock lock(last_resort().mutex);
  last_resort().run = nullptr;
}

void RunAtRisk::mark_failed(const char* cause) const {
  try {
    const std::filesystem::path path = folder_ / files::summary;
    Summary summary = parse_summary(read_bytes(path, limits::scenario_file_bytes), {});
    if (summary.status != Status::running) return;
    summary.status = Status::failed;
    summary.failure = cause;
    summary.end_time = time_();
    write_whole_file(path, summary_json(summary));
  } catch (const std::exception&) {
    // It then reads as a run that was killed.
  }
}

}  // namespace lento
