#pragma once

// The *_api.cpp files are programs written against a release, so they may grow but never change. Each part, from one
// #include of Lento's to the next, is also compiled alone. Aggregates are filled by position, to hold their order.
// This header includes nothing, which could hide what a header of Lento's lacks.
namespace lento::test {

/// Has `main` call `body`.
bool use(void (*body)());

void expect(bool holds, const char* file = __builtin_FILE(), int line = __builtin_LINE());

template <class Error, class Action>
bool throws(Action action) {
  try {
    action();
  } catch (const Error&) {
    return true;
  }
  return false;
}

}  // namespace lento::test

using namespace lento;
using namespace lento::test;
