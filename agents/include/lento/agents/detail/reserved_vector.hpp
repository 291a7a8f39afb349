#pragma once

#include <vector>

namespace lento::detail {

/// A vector whose copies keep its capacity. So what was reserved once never allocates again, in a copy either.
template <class Item>
class ReservedVector : public std::vector<Item> {
 public:
  ReservedVector() = default;
  ReservedVector(const ReservedVector& other) : std::vector<Item>() {
    this->reserve(other.capacity());
    this->assign(other.begin(), other.end());
  }
  ReservedVector(ReservedVector&&) noexcept = default;
  ReservedVector& operator=(ReservedVector other) noexcept {
    this->swap(other);
    return *this;
  }
  ~ReservedVector() = default;
};

}  // namespace lento::detail
