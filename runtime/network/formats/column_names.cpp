#include <algorithm>
#include <array>
#include <vector>

#include "runtime/network/formats/column_names.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

// Surest first. Names that fields use both ways round (i and j, head and tail) are left out on purpose.
constexpr std::array source_names{"source",      "sourceid",    "sourcenode", "sourcename", "src",
                                  "from",        "fromnodeid",  "fromnode",   "fromid",     "endnodes1",
                                  "sender",      "transmitter", "tx",         "origin",     "startnode",
                                  "presynaptic", "pre",         "leader",     "followee"};
constexpr std::array target_names{"target",       "targetid",    "targetnode", "targetname", "tgt",    "dst",
                                  "dest",         "destination", "to",         "tonodeid",   "tonode", "toid",
                                  "endnodes2",    "listener",    "receiver",   "recipient",  "rx",     "endnode",
                                  "postsynaptic", "post",        "follower"};
constexpr std::array weight_names{"weight", "weights", "edgeweight", "linkweight", "w", "value", "strength", "rating"};
constexpr std::array no_weight_names{"",         "id",    "edgeid", "key",   "index", "row",
                                     "unnamed0", "label", "name",   "type",  "time",  "timestamp",
                                     "unixtime", "date",  "year",   "start", "end"};

std::span<const char* const> names_for(Meaning meaning) {
  switch (meaning) {
    case Meaning::source:
      return source_names;
    case Meaning::target:
      return target_names;
    case Meaning::weight:
      return weight_names;
    default:
      return no_weight_names;
  }
}

}  // namespace

std::string plain_name(std::string_view name) {
  std::string plain = lowercase(name.substr(0, name.find_first_of("([")));
  std::erase_if(plain, [](char letter) {
    return static_cast<unsigned char>(letter) < 0x80 && !is_digit(letter) && (letter < 'a' || letter > 'z');
  });
  for (std::size_t at = 0; (at = plain.find("\u00A0")) != std::string::npos;) plain.erase(at, 2);
  return plain;
}

std::optional<std::size_t> column_named(std::span<const std::string_view> header, std::string_view name) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (!name.empty() && lowercase(header[column]) == lowercase(name)) return column;
  }
  return std::nullopt;
}

bool are_serial_names(std::span<const std::string_view> names) {
  constexpr std::array prefixes{"var", "v", "x", "col", "column", "node", "id"};
  return names.size() > 1 && std::any_of(prefixes.begin(), prefixes.end(), [&](const char* prefix) {
           std::size_t number = 0;
           return std::all_of(names.begin(), names.end(), [&](std::string_view name) {
             return plain_name(name) == prefix + std::to_string(++number);
           });
         });
}

std::optional<std::size_t> find_name(std::span<const std::string_view> names, Meaning meaning) {
  std::vector<std::string> plain(names.size());
  std::transform(names.begin(), names.end(), plain.begin(), plain_name);
  for (const char* known : names_for(meaning)) {
    if (const auto found = std::find(plain.begin(), plain.end(), known); found != plain.end())
      return static_cast<std::size_t>(found - plain.begin());
  }
  return std::nullopt;
}

}  // namespace lento
