#include <utility>

#include "runtime/base/hurry.hpp"

namespace lento {
namespace {

thread_local Hurry* innermost_hurry = nullptr;

}  // namespace

Hurry::Hurry(std::function<bool()> is_wanted)
    : is_wanted_(std::move(is_wanted)), outer_(std::exchange(innermost_hurry, this)) {}

Hurry::~Hurry() { innermost_hurry = outer_; }

void Hurry::spend(double operations) {
  Hurry* hurry = innermost_hurry;
  if (hurry == nullptr || !hurry->is_wanted_ || !hurry->is_wanted_()) return;
  hurry->operations_left_ -= operations;
  if (hurry->operations_left_ < 0) throw CutShort();
}

}  // namespace lento
