#include <algorithm>
#include <iterator>
#include <mutex>

#include "runtime/actors/agent/inbox.hpp"

namespace lento {

void Inbox::schedule_job(caf::execution_unit* sender) {
  intrusive_ptr_add_ref(job_);
  sender->exec_later(job_);
}

void Inbox::post(Letter letter, caf::execution_unit* sender) {
  std::unique_lock lock(lock_);
  // Doubling would leave much of a million inboxes unused.
  if (letters_.size() == letters_.capacity())
    letters_.reserve(letters_.size() + std::max<std::size_t>(2, letters_.size() / 4));
  letters_.push_back(std::move(letter));
  if (missing_ == 0 || static_cast<std::uint16_t>(letters_.back().round) != awaited_round_) return;
  --missing_;
  if (missing_ > 0) return;
  lock.unlock();
  schedule_job(sender);
}

void Inbox::post(std::unique_ptr<NextAudience> audience) {
  const std::scoped_lock lock(lock_);
  NextAudience::append(audience_, std::move(audience));
}

void Inbox::post(GrantPointer grant, caf::execution_unit* sender) {
  const std::scoped_lock lock(lock_);
  grant_ = std::move(grant);
  if (awaits_grant_) schedule_job(sender);
  awaits_grant_ = false;
}

bool Inbox::take_grant(Step step, GrantPointer& grant, std::unique_ptr<NextAudience>& audience) {
  const std::scoped_lock lock(lock_);
  if (audience_) NextAudience::append(audience, std::move(audience_));
  if (grant_) grant = grant_;
  grant_ = nullptr;
  awaits_grant_ = !grant || step >= grant->until;
  return !awaits_grant_;
}

bool Inbox::take_round(Step round, std::size_t sources, std::vector<Letter>& taken) {
  const std::scoped_lock lock(lock_);
  awaited_round_ = static_cast<std::uint16_t>(round);
  const auto is_later = [&](const Letter& letter) {
    return static_cast<std::uint16_t>(letter.round) != awaited_round_;
  };
  const auto later = static_cast<std::size_t>(std::count_if(letters_.begin(), letters_.end(), is_later));
  missing_ = static_cast<std::uint32_t>(sources - (letters_.size() - later));
  if (missing_ > 0) return false;
  const auto due = std::partition(letters_.begin(), letters_.end(), is_later);
  std::move(due, letters_.end(), std::back_inserter(taken));
  letters_.erase(due, letters_.end());
  return true;
}

void Inbox::take_all(std::vector<Letter>& taken) {
  const std::scoped_lock lock(lock_);
  std::move(letters_.begin(), letters_.end(), std::back_inserter(taken));
  letters_.clear();
}

}  // namespace lento
