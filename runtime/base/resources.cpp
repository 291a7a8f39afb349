#include <algorithm>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <fstream>
#include <malloc.h>
#include <mutex>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <thread>
#include <unistd.h>
#include <vector>

#include "runtime/base/resources.hpp"

namespace lento {
namespace {

constexpr std::size_t reserve_bytes = std::size_t{16} << 20U;

void lower_to(std::optional<double>& least, double limit) { least = std::min(least.value_or(limit), limit); }

/// The folders of this process's control groups for one controller, and of all groups above them.
std::vector<std::filesystem::path> control_groups(const std::filesystem::path& root, const std::string& controller) {
  std::vector<std::filesystem::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is ID:CONTROLLERS:GROUP, and version 2 names no controllers.
  for (std::string id, controllers, group;
       std::getline(groups, id, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group);) {
    if (!controllers.empty() && controllers.find(controller) == std::string::npos) continue;
    for (std::filesystem::path above = std::filesystem::path(group).relative_path();; above = above.parent_path()) {
      folders.push_back(root / "sys/fs/cgroup" / controllers / above);
      if (above.empty()) break;
    }
  }
  return folders;
}

/// By the affinity, as taskset, Slurm and a container's cpuset set it.
unsigned allowed_cores() {
  constexpr std::size_t most_cores = 8192;  // That Linux can be built for.
  std::vector<cpu_set_t> cores(most_cores / CPU_SETSIZE);
  const std::size_t bytes = cores.size() * sizeof(cpu_set_t);
  if (sched_getaffinity(0, bytes, cores.data()) != 0) return std::thread::hardware_concurrency();
  return static_cast<unsigned>(CPU_COUNT_S(bytes, cores.data()));
}

double address_space_of_a_thread() {
  constexpr double arena_bytes = 64 << 20U;  // What malloc sets aside for each.
  pthread_attr_t defaults;
  std::size_t stack_bytes = 0;
  pthread_attr_init(&defaults);
  pthread_attr_getstacksize(&defaults, &stack_bytes);
  pthread_attr_destroy(&defaults);
  return static_cast<double>(stack_bytes) + arena_bytes;
}

unsigned try_threads(unsigned wanted) {
  std::vector<pid_t> ids(wanted);
  std::vector<std::jthread> threads;
  threads.reserve(wanted);
  std::mutex gate;
  try {
    const std::scoped_lock all_at_once(gate);
    for (pid_t& id : ids) {
      threads.emplace_back([&gate, &id] {
        const std::scoped_lock lock(gate);
        id = gettid();
      });
    }
  } catch (const std::exception&) {
    ids.resize(threads.size());
  }
  threads.clear();
  // A thread counts against the limit for a moment after it has been joined.
  for (const pid_t id : ids) {
    for (int tries = 0; tries < 1000 && tgkill(getpid(), id, 0) == 0; ++tries)
      std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  return static_cast<unsigned>(ids.size());
}

}  // namespace

NoThreads::NoThreads()
    : RunError(
          "the threads that a run needs cannot start; raise the limit on processes (ulimit -u) or on memory "
          "(ulimit -v), or start fewer runs at a time") {}

std::optional<double> control_group_bytes(const std::filesystem::path& root) {
  std::optional<double> least;
  for (const std::filesystem::path& group : control_groups(root, "memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      if (double limit = 0; std::ifstream(group / name) >> limit) lower_to(least, limit);
    }
  }
  return least;
}

std::optional<double> control_group_cores(const std::filesystem::path& root) {
  std::optional<double> least;
  for (const std::filesystem::path& group : control_groups(root, "cpu")) {
    double quota = 0;
    double period = 0;
    // Version 2 has both numbers in one file. For no limit it says "max", and version 1 says -1.
    if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
      std::ifstream(group / "cpu.cfs_quota_us") >> quota;
      std::ifstream(group / "cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) lower_to(least, quota / period);
  }
  return least;
}

unsigned threads_or_default(unsigned wanted, unsigned processes) {
  if (wanted != 0) return wanted;
  const double allowed = allowed_cores();
  const double cores = std::min(allowed, std::ceil(control_group_cores("/").value_or(allowed)));
  return std::max(1U, static_cast<unsigned>(cores) / processes);
}

void release_free_pages() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::optional<double> address_space_bytes() {
  std::optional<double> least;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      lower_to(least, static_cast<double>(limit.rlim_cur));
  }
  return least;
}

double usable_bytes() {
  const double machine = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({machine, control_group_bytes("/").value_or(machine), address_space_bytes().value_or(machine)});
}

unsigned startable_threads(unsigned least, unsigned wanted) {
  if (const std::optional<double> bytes = address_space_bytes()) {
    const double affordable = least + *bytes / 8 / address_space_of_a_thread();
    wanted = static_cast<unsigned>(std::min<double>(wanted, affordable));
  }
  // Others that share the limit may be trying theirs just now.
  for (int tries = 0; tries < 10; ++tries) {
    if (const unsigned started = try_threads(wanted); started >= least) return started;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  throw NoThreads();
}

MemoryReserve& MemoryReserve::of_runs() {
  static constinit MemoryReserve reserve;
  return reserve;
}

void MemoryReserve::hold() {
  if (start_ != nullptr) return;
  void* start = mmap(nullptr, reserve_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) return;  // NOLINT(performance-no-int-to-ptr): in the macro
  if (void* other = start_.exchange(start)) munmap(other, reserve_bytes);
}

void MemoryReserve::release() {
  if (void* start = start_.exchange(nullptr)) munmap(start, reserve_bytes);
}

std::string text_of(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const std::bad_alloc&) {
    MemoryReserve::of_runs().release();
    return out_of_memory;
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "an unknown exception";
  }
}

}  // namespace lento
