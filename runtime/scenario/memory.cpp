#include <algorithm>
#include <fstream>
#include <sys/resource.h>
#include <unistd.h>

#include <fmt/format.h>

#include "runtime/scenario/memory.hpp"

namespace lento {
namespace {

/// The least of the machine's memory, the container's, and the process's own limit.
double usable_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return bytes;
}

}  // namespace

void require_memory_for_run(const Place& place, std::uint64_t agents, std::uint64_t links, double messages_per_link) {
  // Fitted to peak memory at degrees 4 and 16.
  constexpr double bytes_per_agent = 2100;
  constexpr double bytes_per_link = 220;
  constexpr double bytes_per_held_message = 64;
  const double needed = static_cast<double>(agents) * bytes_per_agent +
                        static_cast<double>(links) * (bytes_per_link + messages_per_link * bytes_per_held_message);
  if (const double usable = usable_bytes(); needed > usable) {
    throw InputError(place,
                     fmt::format("{} agents with {} links need about {:.1f} GB of memory, but {:.1f} GB can be used",
                                 agents, links, needed / 1e9, usable / 1e9),
                     "use a smaller network, or spread it over machines with --listen and --workers");
  }
}

}  // namespace lento
