#include <algorithm>
#include <array>
#include <vector>

#include "runtime/table/column_names.hpp"
#include "runtime/table/units.hpp"
#include <lento/agents/vector.hpp>
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

// Surest first. Names that fields use both ways round (i and j, head and tail) are left out on purpose.
constexpr std::array source_names{"source",      "sourceid",    "sourcenode", "sourcename", "src",
                                  "from",        "fromnodeid",  "fromnode",   "fromid",     "endnodes1",
                                  "sender",      "transmitter", "tx",         "origin",     "startnode",
                                  "presynaptic", "pre",         "leader",     "followee",   "upstream"};
constexpr std::array target_names{"target",       "targetid",    "targetnode", "targetname", "tgt",    "dst",
                                  "dest",         "destination", "to",         "tonodeid",   "tonode", "toid",
                                  "endnodes2",    "listener",    "receiver",   "recipient",  "rx",     "endnode",
                                  "postsynaptic", "post",        "follower",   "downstream"};
constexpr std::array weight_names{"weight", "weights", "edgeweight", "linkweight", "lineweight",
                                  "w",      "value",   "strength",   "rating"};
constexpr std::array agent_names{"agent",     "agentid", "agentname", "robot", "robotid",
                                 "robotname", "vehicle", "vehicleid", "drone", "droneid",
                                 "node",      "nodeid",  "name",      "id",    "label"};
constexpr std::array turn_names{"turn"};
constexpr std::array time_names{"time",  "t",        "times", "timestamp", "at",          "seconds",     "stamp",
                                "round", "step",     "k",     "datetime",  "elapsed",     "elapsedtime", "simtime",
                                "epoch", "unixtime", "clock", "date",      "headerstamp", "sec",         "secs"};

/// A pair such as from_date and to_date, or src_port and dst_port, describes a link's ends and does not name them.
constexpr std::string_view attribute_words =
    "time timestamp datetime date year month day type kind class category group label color layer weight port x y z";

/// What two words must be for names that differ only in them to be a source's and a target's.
bool are_end_words(std::string_view source, std::string_view target, std::span<const std::string> name) {
  const bool is_of_node = std::any_of(name.begin(), name.end(), [](const std::string& word) {
    return is_one_of(word, "node vertex bus station agent robot id");
  });
  return (name.size() == 1 && source == "u" && target == "v") ||
         (is_one_of(source, "source src from send sender origin orig tx init") &&
          is_one_of(target, "target tgt dst dest destination to receive receiver recv rx term")) ||
         (is_of_node && is_one_of(source, "start begin") && is_one_of(target, "end finish")) ||
         (is_of_node &&
          ((source == "0" && target == "1") || (source == "1" && target == "2") || (source == "a" && target == "b")));
}

std::span<const char* const> names_for(Meaning meaning) {
  switch (meaning) {
    case Meaning::source:
      return source_names;
    case Meaning::target:
      return target_names;
    case Meaning::weight:
      return weight_names;
    case Meaning::agent:
      return agent_names;
    case Meaning::time:
      return time_names;
    default:
      return turn_names;
  }
}

/// x0, x1… or x, y, z
std::optional<std::size_t> bare_axis(std::string_view name) {
  if (name.size() == 1 && name[0] >= 'x' && name[0] <= 'z') return static_cast<std::size_t>(name[0] - 'x');
  const auto number = name.starts_with('x') ? parse_count(name.substr(1)) : std::nullopt;
  return number && *number < max_dimension ? number : std::nullopt;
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

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t end = 0; !words.empty(); words.remove_prefix(std::min(end + 1, words.size()))) {
    end = std::min(words.find(' '), words.size());
    if (words.substr(0, end) == word) return true;
  }
  return false;
}

std::vector<std::string> words_in_name(std::string_view name) {
  enum class Kind : std::uint8_t { mark, lower, upper, digit };
  std::vector<std::string> words;
  Kind before = Kind::mark;
  for (const char letter : name) {
    const bool is_lower = (letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) >= 0x80;
    const Kind kind = is_lower                         ? Kind::lower
                      : letter >= 'A' && letter <= 'Z' ? Kind::upper
                      : is_digit(letter)               ? Kind::digit
                                                       : Kind::mark;
    if (kind != Kind::mark && kind != before && (before != Kind::upper || kind != Kind::lower)) words.emplace_back();
    if (kind != Kind::mark) words.back() += lowercase({&letter, 1});
    before = kind;
  }
  return words;
}

bool has_word(std::string_view name, std::string_view words) {
  const std::vector<std::string> own = words_in_name(name.substr(0, name.find_first_of("([")));
  return is_one_of(plain_name(name), words) ||
         std::any_of(own.begin(), own.end(), [&](const std::string& word) { return is_one_of(word, words); });
}

std::optional<EndColumns> find_ends(std::span<const std::string_view> names) {
  const std::optional<std::size_t> known_source = find_name(names, Meaning::source);
  const std::optional<std::size_t> known_target = find_name(names, Meaning::target);
  if (known_source && known_target) return EndColumns{*known_source, *known_target};
  constexpr std::size_t most_columns = 100;
  std::vector<std::vector<std::string>> words;
  for (const std::string_view name : names.first(std::min(names.size(), most_columns))) {
    const bool is_attribute = has_word(name, attribute_words) || has_word(name, geographic_words);
    words.push_back(is_attribute ? std::vector<std::string>() : words_in_name(name));
  }
  // Such as node1, node2, node3, which head a matrix.
  if (names.size() > 2 && are_serial_names(names.last(names.size() - (names[0].empty() ? 1 : 0)))) return std::nullopt;
  for (std::size_t source = 0; source < words.size(); ++source) {
    for (std::size_t target = 0; target < words.size(); ++target) {
      const std::vector<std::string>& one = words[source];
      const std::vector<std::string>& other = words[target];
      if (one.size() != other.size()) continue;
      const auto [at, other_at] = std::mismatch(one.begin(), one.end(), other.begin());
      if (at != one.end() && std::equal(at + 1, one.end(), other_at + 1) && are_end_words(*at, *other_at, one))
        return EndColumns{source, target};
    }
  }
  return std::nullopt;
}

bool names_row_numbers(std::string_view name) {
  const std::string plain = plain_name(name);
  return plain.empty() || plain.starts_with("unnamed") || is_one_of(plain, "id index level0 row rowid rownumber");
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

std::optional<std::size_t> axis_called(std::string_view name) {
  name = split_unit(name).name;
  const std::string plain = plain_name(name);
  if (is_one_of(plain, "state value input u")) return 0;
  if (const auto axis = bare_axis(plain)) return axis;
  const std::vector<std::string> words = words_in_name(name.substr(0, name.find_first_of("([")));
  const auto is_position = [](std::string_view word) { return is_one_of(word, "p t pos position translation coord"); };
  if (words.size() > 1 && (is_position(words[words.size() - 2]) || words[0] == "p")) return bare_axis(words.back());
  if (plain.size() > 1 && is_position(plain.substr(0, plain.size() - 1)))
    return bare_axis(plain.substr(plain.size() - 1));
  return plain.size() > 2 && is_position(plain.substr(1)) ? bare_axis(plain.substr(0, 1)) : std::nullopt;
}

std::optional<std::size_t> find_name(std::span<const std::string_view> names, Meaning meaning) {
  std::vector<std::string> plain(names.size());
  std::transform(names.begin(), names.end(), plain.begin(), [&](std::string_view name) {
    // A strength in dBm or a value in ms is a measurement, which need not grow with a link's weight.
    if (meaning == Meaning::weight && !split_unit(name).unit.empty() && !has_word(name, "weight")) return std::string();
    return plain_name(meaning >= Meaning::time ? split_unit(name).name : name);
  });
  for (const char* known : names_for(meaning)) {
    if (const auto found = std::find(plain.begin(), plain.end(), known); found != plain.end())
      return static_cast<std::size_t>(found - plain.begin());
  }
  return std::nullopt;
}

}  // namespace lento
