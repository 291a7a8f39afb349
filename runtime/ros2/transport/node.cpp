#include <utility>

#include "runtime/ros2/transport/node.hpp"

namespace lento::ros2 {
namespace {

void run_cycles(Node& node, Transport& transport, Nanoseconds period, const NodeHooks& hooks) {
  constexpr Nanoseconds longest_wait = one_second / 20;       // So that a slow loop can still be ended promptly.
  constexpr Nanoseconds wait_for_a_tick = one_second / 1000;  // A simulated clock may rest just short of the deadline.
  const Nanoseconds start = transport.steady();
  Nanoseconds next_check = 3 * one_second;  // Discovery needs its time.
  Nanoseconds elapsed = 0;
  Nanoseconds stalled_for = 0;
  for (std::int64_t tick = 0; !hooks.should_end();) {
    if (hooks.should_suspend()) {
      node.halt();
      hooks.suspend();
    }
    const Nanoseconds wait = std::clamp((tick + 1) * period - (transport.steady() - start),
                                        stalled_for > 0 ? wait_for_a_tick : 0, longest_wait);
    transport.wait(wait);
    const Nanoseconds before = std::exchange(elapsed, transport.steady() - start);
    const bool was_stalled = stalled_for > one_second;
    stalled_for = elapsed == before ? stalled_for + std::max<Nanoseconds>(wait, 1) : 0;
    if (!was_stalled && stalled_for > one_second) {
      node.halt();
      hooks.notify(Level::warning, "the clock stands still; with use_sim_time, something has to publish /clock");
    }
    const bool is_due = elapsed / period != tick;
    tick = elapsed / period;
    if (is_due && !node.cycle(tick)) return;
    if (elapsed < next_check) continue;
    next_check = elapsed + one_second;
    node.check_health();
  }
}

}  // namespace

void spin(Node& node, Transport& transport, Nanoseconds period, const NodeHooks& hooks) {
  try {
    run_cycles(node, transport, period, hooks);
  } catch (...) {
    node.halt();
    throw;
  }
  node.halt();
}

}  // namespace lento::ros2
