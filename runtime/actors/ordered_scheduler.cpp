#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include <caf/logger.hpp>
#include <caf/policy/unprofiled.hpp>
#include <caf/scheduler/coordinator.hpp>

#include "runtime/actors/ordered_scheduler.hpp"
#include "runtime/base/prefetch.hpp"

namespace lento {
namespace {

using Jobs = std::vector<caf::resumable*>;

/// The names of the members are those that CAF asks of a scheduling policy.
class OrderedPolicy : public caf::policy::unprofiled {
 public:
  struct coordinator_data {  // NOLINT(readability-identifier-naming)
    explicit coordinator_data(caf::scheduler::abstract_coordinator* /*coordinator*/) {}

    std::mutex mutex;
    std::condition_variable has_work;
    Jobs pass;
    std::span<caf::resumable*> untaken;  ///< Of the pass.
    Jobs later;
  };

  struct worker_data {  // NOLINT(readability-identifier-naming)
    explicit worker_data(caf::scheduler::abstract_coordinator* /*coordinator*/) {}

    Jobs run;  ///< The next one last.
    Jobs woken;
  };

  template <class Coordinator>
  void central_enqueue(Coordinator* self, caf::resumable* job) {
    const std::scoped_lock lock(d(self).mutex);
    d(self).later.push_back(job);
    d(self).has_work.notify_one();
  }

  template <class Worker>
  void external_enqueue(Worker* self, caf::resumable* job) {
    central_enqueue(self->parent(), job);
  }

  template <class Worker>
  void internal_enqueue(Worker* self, caf::resumable* job) {
    d(self).woken.push_back(job);
  }

  template <class Worker>
  caf::resumable* dequeue(Worker* self) {
    constexpr std::size_t agent_bytes = 1280;  // An agent's job, its host, and what was allocated right after.
    Jobs& run = d(self).run;
    if (run.empty()) take_run(d(self->parent()), d(self), self->id(), self->parent()->num_workers());
    caf::resumable* job = run.back();
    run.pop_back();
    if (!run.empty()) prefetch(run.back(), agent_bytes);
    return job;
  }

  template <class Worker, class Visit>
  void foreach_resumable(Worker* self, Visit visit) {
    for (Jobs* jobs : {&d(self).run, &d(self).woken}) drain(*jobs, visit);
  }

  template <class Coordinator, class Visit>
  void foreach_central_resumable(Coordinator* self, Visit visit) {
    for (caf::resumable* job : std::exchange(d(self).untaken, {})) visit(job);
    drain(d(self).later, visit);
  }

 private:
  static void take_run(coordinator_data& shared, worker_data& own, std::size_t worker, std::size_t workers) {
    constexpr std::size_t longest_run = 256;
    constexpr std::size_t worth_sharing = 16;  // Waking a thread costs more than running fewer actors than this.
    // With a logger, even a silent one, CAF takes a lock that all threads share in every job.
    caf::logger::set_current_actor_system(nullptr);
    std::unique_lock lock(shared.mutex);
    shared.later.insert(shared.later.end(), own.woken.begin(), own.woken.end());
    own.woken.clear();
    shared.has_work.wait(lock, [&] { return !shared.untaken.empty() || !shared.later.empty(); });
    if (shared.untaken.empty()) {
      shared.pass.clear();
      std::swap(shared.pass, shared.later);
      std::sort(shared.pass.begin(), shared.pass.end(), std::greater<>());
      shared.untaken = shared.pass;
    }
    const std::size_t left = shared.untaken.size();
    const std::size_t length = std::min(left, std::clamp(left / (2 * workers), worth_sharing, longest_run));
    // Threads work from opposite ends, so that an actor tends to stay in the cache of one core.
    const bool from_front = worker % 2 == 0;
    const auto taken = from_front ? shared.untaken.first(length) : shared.untaken.last(length);
    own.run.assign(taken.begin(), taken.end());
    shared.untaken = shared.untaken.subspan(from_front ? length : 0, left - length);
    if (!shared.untaken.empty() || !shared.later.empty()) shared.has_work.notify_one();
  }

  template <class Visit>
  static void drain(Jobs& jobs, Visit visit) {
    for (caf::resumable* job : std::exchange(jobs, {})) visit(job);
  }
};

}  // namespace
}  // namespace lento

/// CAF's own loop tells its logger of each job, by a dynamic_cast that costs a tenth of an agent's step.
template <>
void caf::scheduler::worker<lento::OrderedPolicy>::run() {
  for (resumable* job = policy_.dequeue(this);; job = policy_.dequeue(this)) {
    const resumable::resume_result result = job->resume(this, max_throughput_);
    if (result == resumable::shutdown_execution_unit) return;
    if (result == resumable::resume_later) policy_.internal_enqueue(this, job);
    if (result != resumable::resume_later) intrusive_ptr_release(job);
  }
}

void lento::use_ordered_scheduler(caf::actor_system_config& config) {
  config.load<caf::scheduler::coordinator<OrderedPolicy>>();
}
