#include <thread>

#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {
namespace {

class ThreadChore final : public Chore {
 public:
  explicit ThreadChore(std::function<void()> work)
      : thread_([work = std::move(work)](const std::stop_token& ending) {
          constexpr std::chrono::milliseconds pause(10);
          while (!ending.stop_requested()) {
            work();
            std::this_thread::sleep_for(pause);
          }
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<Chore> Transport::repeat(std::function<void()> work) {
  return std::make_unique<ThreadChore>(std::move(work));
}

}  // namespace lento::ros2
