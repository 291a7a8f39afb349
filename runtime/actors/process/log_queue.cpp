#include <utility>

#include "runtime/actors/process/log_queue.hpp"

namespace lento {

std::span<double> Ledger::open(std::uint32_t index, Step first_step, const Timetable* timetable) {
  const std::scoped_lock lock(mutex_);
  if (timetable != timetable_) return {};
  const Step end = std::min(first_step + settings_.block_steps, settings_.steps);
  if (end > until_) {
    waiting_.push_back(index);
    return {};
  }
  const std::size_t line = static_cast<std::size_t>(end - first_step) * settings_.dimension;
  Report& report = pages_[first_step].report;
  if (report.states.empty()) report = {seat_, first_step, std::vector<double>(line * agents_), {}};
  return std::span(report.states).subspan(index * line, line);
}

void Ledger::note(Step first_step, std::span<const Observation> observations) {
  const std::scoped_lock lock(mutex_);
  std::vector<Observation>& all = pages_.at(first_step).report.observations;
  all.insert(all.end(), observations.begin(), observations.end());
}

std::optional<Report> Ledger::close(Step first_step) {
  const std::scoped_lock lock(mutex_);
  if (++pages_.at(first_step).closed < agents_) return std::nullopt;
  return std::move(pages_.extract(first_step).mapped().report);
}

void Ledger::require(const Timetable* timetable) {
  const std::scoped_lock lock(mutex_);
  timetable_ = timetable;
}

std::vector<std::uint32_t> Ledger::grant(Step until) {
  const std::scoped_lock lock(mutex_);
  until_ = until;
  return std::exchange(waiting_, {});
}

}  // namespace lento
