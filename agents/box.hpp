#pragma once

#include <memory>

namespace lento {

/// An optional that takes only a pointer's memory while it is empty, for the parts that most agents lack.
template <class Part>
class Box : public std::unique_ptr<Part> {
 public:
  Box() = default;
  explicit Box(std::unique_ptr<Part> part) : std::unique_ptr<Part>(std::move(part)) {}
  Box(const Box& other) : std::unique_ptr<Part>(other ? copy_of(*other) : nullptr) {}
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

 private:
  static std::unique_ptr<Part> copy_of(const Part& part) {
    if constexpr (std::is_polymorphic_v<Part>) {
      return part.clone();
    } else {
      return std::make_unique<Part>(part);
    }
  }
};

}  // namespace lento
