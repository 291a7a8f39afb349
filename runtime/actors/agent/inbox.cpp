#include <algorithm>
#include <iterator>
#include <mutex>

#include "runtime/actors/agent/inbox.hpp"

namespace lento {

void Inbox::post(Letter letter, caf::execution_unit* sender) {
  std::unique_lock lock(lock_);
  // Doubling would leave much of a million inboxes unused.
  if (letters_.size() == letters_.capacity())
    letters_.reserve(letters_.size() + std::max<std::size_t>(2, letters_.size() / 4));
  letters_.push_back(std::move(letter));
  if (missing_ == 0 || static_cast<std::uint16_t>(letters_.back().round) != awaited_round_ || --missing_ > 0) return;
  lock.unlock();
  notify(owner_, Wake{}, sender);
}

void Inbox::post(std::unique_ptr<Addressees> addressees) {
  const std::scoped_lock lock(lock_);
  Addressees::append(addressees_, std::move(addressees));
}

void Inbox::post(PermitPointer permit, caf::execution_unit* sender) {
  const std::scoped_lock lock(lock_);
  permit_ = std::move(permit);
  if (awaits_permit_) notify(owner_, Wake{}, sender);
  awaits_permit_ = false;
}

bool Inbox::take_permit(Step step, PermitPointer& permit, std::unique_ptr<Addressees>& addressees) {
  const std::scoped_lock lock(lock_);
  if (addressees_) Addressees::append(addressees, std::move(addressees_));
  if (permit_) permit = std::exchange(permit_, nullptr);
  awaits_permit_ = !permit || step >= permit->until;
  return !awaits_permit_;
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
