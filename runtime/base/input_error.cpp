#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <lento/runtime/network/input_error.hpp>
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

std::string place_prefix(const Place& place) {
  if (place.file.empty()) return "";
  return place.line == 0 ? place.file + ": " : fmt::format("{}:{}: ", place.file, place.line);
}

std::size_t edit_distance(std::string_view left, std::string_view right) {
  std::vector<std::size_t> row(right.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : left) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == right[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

constexpr std::size_t longest_quote = 60;

}  // namespace

InputError::InputError(const Place& place, std::string_view problem, std::string_view remedy)
    : std::runtime_error(fmt::format("{}{}; {}", place_prefix(place), problem, remedy)) {}

std::string in_quotes(std::string_view text) {
  std::string shown(first_letters(text, longest_quote));
  std::replace_if(shown.begin(), shown.end(), is_control, '?');
  return fmt::format("'{}{}'", shown, shown.size() < text.size() ? "…" : "");
}

std::string list_some(std::span<const std::string> items, std::size_t most) {
  const std::size_t shown = std::min(items.size(), most);
  std::string list = fmt::format("{}", fmt::join(items.first(shown), ", "));
  if (shown < items.size()) list += fmt::format(" and {} more", items.size() - shown);
  return list;
}

std::string suggest(std::string_view word, std::span<const std::string> known) {
  constexpr std::size_t most_candidates = 100'000;
  if (word.size() > longest_quote) return "";
  const std::string typed = lowercase(word);
  std::size_t least = std::min<std::size_t>(3, word.size() / 3 + (word.size() > 3 ? 1 : 0)) + 1;
  std::string suggestion;
  for (const std::string& candidate : known.first(std::min(known.size(), most_candidates))) {
    const std::size_t distance = edit_distance(typed, lowercase(candidate));
    if (distance >= least) continue;
    least = distance;
    suggestion = fmt::format("did you mean {}? ", in_quotes(candidate));
  }
  return suggestion;
}

}  // namespace lento
