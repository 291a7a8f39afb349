#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "runtime/log/files.hpp"
#include "sweep_grid.hpp"
#include <lento/agents/wire.hpp>

namespace lento {
namespace {

constexpr std::size_t most_cases = 1'000'000;

void require_few_cases(double count, const char* option) {
  if (count > most_cases)
    throw InputError({option}, fmt::format("that makes more than {} cases", most_cases), "split the sweep");
}

/// At the commas outside brackets and quotes, so that a value may be a list or a map.
std::vector<std::string> split_values(std::string_view text, const char* option) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool quoted = false;
  for (const char letter : text) {
    quoted = quoted != (letter == '"');
    if (!quoted && (letter == '[' || letter == '{')) ++depth;
    if (!quoted && (letter == ']' || letter == '}')) --depth;
    if (letter == ',' && depth == 0 && !quoted) {
      values.emplace_back();
    } else {
      values.back() += letter;
    }
  }
  std::set<std::string> seen{""};
  for (std::string& value : values) {
    value = std::string(trim(value));
    if (!seen.insert(value).second)
      throw InputError({option}, in_quotes(text) + " has an empty or repeated value", "list each value once");
  }
  return values;
}

std::set<std::uint64_t> parse_seeds(std::string_view text) {
  std::set<std::uint64_t> seeds;
  for (const std::string& part : split_values(text, "--seeds")) {
    const std::size_t dots = part.find("..");
    const auto first = parse_count(part.substr(0, dots));
    const auto last = dots == std::string::npos ? first : parse_count(part.substr(dots + 2));
    if (!first || !last || *last < *first)
      throw InputError({"--seeds"}, in_quotes(part) + " is no seed or range of seeds",
                       "write for example 1..10 or 3,7");
    require_few_cases(static_cast<double>(*last - *first) + static_cast<double>(seeds.size()), "--seeds");
    for (std::uint64_t offset = 0; offset <= *last - *first; ++offset) seeds.insert(*first + offset);
  }
  return seeds;
}

/// Readable where the values allow, and always a single harmless name that no other case shares.
std::string folder_for(const std::string& description) {
  constexpr std::size_t longest_name = 100;
  std::string name = description.substr(0, longest_name);
  std::replace_if(
      name.begin(), name.end(),
      [](char letter) {
        return std::isalnum(static_cast<unsigned char>(letter)) == 0 &&
               std::string_view("=+-._").find(letter) == std::string_view::npos;
      },
      '_');
  if (name != description) name += fmt::format("-{:016x}", sender_id(description));
  return fmt::format("{}/{}", files::cases, name.empty() ? "only" : name);
}

}  // namespace

SweepGrid::SweepGrid(std::string seeds, const std::vector<std::string>& varied) {
  cases.resize(1);
  const auto multiply = [&](std::size_t count, const char* option, const auto& fill) {
    require_few_cases(static_cast<double>(cases.size()) * static_cast<double>(count), option);
    std::vector<SweepCase> more;
    for (const SweepCase& one : cases) {
      for (std::size_t index = 0; index < count; ++index) fill(more.emplace_back(one), index);
    }
    cases = std::move(more);
  };
  const auto describe = [](SweepCase& one, std::string_view key, const auto& value) {
    one.folder += fmt::format("{}{}={}", one.folder.empty() ? "" : "+", key, value);
  };
  for (const std::string& assignment : varied) {
    const std::size_t equals = assignment.find('=');
    const std::string key(trim(assignment.substr(0, equals)));
    if (equals == std::string::npos || key.empty() || std::find(keys.begin(), keys.end(), key) != keys.end()) {
      throw InputError({"--vary"}, in_quotes(assignment) + " is not KEY=A,B with a new key",
                       "write for example selection=probe,tempo");
    }
    if (lowercase(key) == "seed") {
      seeds += (seeds.empty() ? "" : ",") + assignment.substr(equals + 1);
      continue;
    }
    keys.push_back(key);
    const std::vector<std::string> values = split_values(assignment.substr(equals + 1), "--vary");
    multiply(values.size(), "--vary",
             [&](SweepCase& one, std::size_t index) { describe(one, key, one.values.emplace_back(values[index])); });
  }
  sets_seeds = !seeds.empty();
  if (sets_seeds) {
    const std::set<std::uint64_t> distinct = parse_seeds(seeds);
    const std::vector<std::uint64_t> listed(distinct.begin(), distinct.end());
    multiply(listed.size(), "--seeds",
             [&](SweepCase& one, std::size_t index) { describe(one, "seed", one.seed = listed[index]); });
  }
  for (SweepCase& one : cases) one.folder = folder_for(one.folder);
}

}  // namespace lento
