#pragma once

#include <atomic>
#include <filesystem>
#include <optional>

#include <lento/runtime/log/output.hpp>

/// What the machine, a batch system or `ulimit` lets this process have.
namespace lento {

inline constexpr const char* out_of_memory = "out of memory; raise the limit, or use a smaller network";

/// What a run that it ends says. If memory has run out, this releases the reserve.
[[nodiscard]] std::string text_of(const std::exception_ptr& thrown);

struct NoThreads : RunError {
  NoThreads();
};

/// The least of the machine's memory, the limits of this process's control groups, and its own.
[[nodiscard]] double usable_bytes();

/// The least limit on memory among a process's control groups and those above them. `root` stands for `/`.
[[nodiscard]] std::optional<double> control_group_bytes(const std::filesystem::path& root);

/// The same for their quotas of processor time, in cores.
[[nodiscard]] std::optional<double> control_group_cores(const std::filesystem::path& root);

/// `wanted`, unless it is 0. Then one for each core that the affinity and the control groups allow, shared among
/// `processes`, and at least one.
[[nodiscard]] unsigned threads_or_default(unsigned wanted, unsigned processes = 1);

/// Under `ulimit -v` or `-d`.
[[nodiscard]] std::optional<double> address_space_bytes();

/// How many threads can start, of `wanted`, and leave most of the memory to the work. It tries them.
/// Throws NoThreads if they are fewer than `least`.
[[nodiscard]] unsigned startable_threads(unsigned least, unsigned wanted);

/// Address space that is set aside, so that there is room to end in good order when the rest has run out.
class MemoryReserve {
 public:
  /// The one that the runs of this process share.
  [[nodiscard]] static MemoryReserve& of_runs();

  void hold();
  void release();

 private:
  std::atomic<void*> start_ = nullptr;
};

/// Gives the pages that are free back to the system. Malloc keeps them for the thread that used them last.
void release_free_pages();

}  // namespace lento
