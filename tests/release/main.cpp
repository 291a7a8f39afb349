// Runs every use of the released API, in a working folder that it may write to.
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "use.hpp"

namespace {

std::vector<void (*)()>& uses() {
  static std::vector<void (*)()> all;
  return all;
}

}  // namespace

bool lento::test::use(void (*body)()) { return uses().emplace_back(body) != nullptr; }

void lento::test::expect(bool holds, const char* file, int line) {
  if (!holds) throw std::logic_error(std::string(file) + ':' + std::to_string(line) + ": this no longer holds");
}

int main() {
  for (const auto body : uses()) body();
  std::cout << uses().size() << " uses\n";
}
