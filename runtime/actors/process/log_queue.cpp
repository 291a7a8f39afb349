#include "runtime/actors/process/log_queue.hpp"

namespace lento {

void LogQueue::Address::write(Step step, Host& host, std::span<const Observation> observations,
                              caf::execution_unit* sender) {
  const RunSettings& settings = queue_->settings_;
  if (steps_left_ == 0) {
    steps_left_ = static_cast<std::uint32_t>(std::min(settings.block_steps, settings.steps - step));
    const std::size_t part = std::size_t{steps_left_} * settings.logged_numbers();
    const std::scoped_lock lock(queue_->mutex_);
    OpenBlock& block = queue_->blocks_[step];
    block.first_step = step;
    block.states.resize(part * queue_->agents_);
    next_ = &block.states[part * index_];
  }
  host.log(next_);
  next_ += settings.logged_numbers();
  if (--steps_left_ > 0 && observations.empty()) return;

  const std::scoped_lock lock(queue_->mutex_);
  const Step offset = step % settings.block_steps;
  OpenBlock& block = queue_->blocks_.at(step - offset);
  for (const Observation& observation : observations)
    block.observations.emplace_back(observation).step_in_block = static_cast<std::uint8_t>(offset);
  block.traffic += host.take_traffic();
  if (steps_left_ == 0 && ++block.writers_done == queue_->agents_)
    notify(queue_->process_, LogBlock(std::move(queue_->blocks_.extract(step - offset).mapped())), sender);
}

}  // namespace lento
