#pragma once

#include <memory>

namespace lento {

/// An optional that takes only a pointer's room while it is empty, for the parts that most agents lack.
template <class Part>
class Box : public std::unique_ptr<Part> {
 public:
  Box() = default;
  Box(const Box& other) : std::unique_ptr<Part>(other ? std::make_unique<Part>(*other) : nullptr) {}
  Box(Box&&) noexcept = default;
  Box& operator=(Box other) noexcept {
    this->swap(other);
    return *this;
  }
  ~Box() = default;

  template <class... Arguments>
  void emplace(Arguments&&... arguments) {
    this->reset(new Part(std::forward<Arguments>(arguments)...));
  }
};

}  // namespace lento
