#include <atomic>
#include <chrono>
#include <thread>

#include "runtime/python/bindings/working.hpp"

namespace lento::python {
namespace {

std::atomic<int> working_threads = 0;
std::atomic<bool> is_exiting = false;
thread_local bool runs_the_exit = false;
thread_local int depth = 0;

[[noreturn]] void sleep_for_good(bool has_gil) {
  if (has_gil) PyEval_SaveThread();
  while (true) std::this_thread::sleep_for(std::chrono::hours(1));
}

void end_threads() {
  constexpr std::chrono::seconds patience(10);  // A rule in Python may never return.
  runs_the_exit = true;
  is_exiting = true;
  const nb::gil_scoped_release release;
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (working_threads > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

}  // namespace

bool Working::must_end() { return is_exiting && !runs_the_exit; }

Working::Working() {
  if (depth == 0 && must_end()) sleep_for_good(true);
  if (depth++ == 0) ++working_threads;
}

Working::~Working() {
  if (--depth > 0) return;
  const bool ends = must_end();
  if (!ends) released_.reset();
  --working_threads;
  if (ends) sleep_for_good(!released_);
}

void bind_exit(nb::module_& module) {
  module.def("end_threads", end_threads);
  module.def("forget_threads", [] { working_threads = std::min(depth, 1); });
}

}  // namespace lento::python
