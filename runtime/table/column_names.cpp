#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

#include "runtime/table/column_names.hpp"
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
constexpr std::array weight_names{"weight", "weights", "edgeweight", "linkweight", "w", "value", "strength", "rating"};
constexpr std::array agent_names{"agent",     "agentid", "agentname", "robot", "robotid", "robotname", "vehicle",
                                 "vehicleid", "drone",   "droneid",   "node",  "nodeid",  "name",      "id"};
constexpr std::array turn_names{"turn"};
constexpr std::array time_names{"time",  "t",        "times", "timestamp", "at",         "seconds",     "stamp",
                                "round", "step",     "k",     "datetime",  "elapsed",    "elapsedtime", "simtime",
                                "epoch", "unixtime", "clock", "date",      "headerstamp"};

constexpr std::string_view time_words =
    "time times timestamp unixtime datetime date epoch year month day ts created onset terminus";
constexpr std::string_view kind_words =
    "type kind class category group label color colour layer flag directed undirected direction";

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

std::optional<EndColumns> find_paired_ends(std::span<const std::string_view> names) {
  constexpr std::size_t most_columns = 100;
  std::vector<std::vector<std::string>> words;
  for (const std::string_view name : names.first(std::min(names.size(), most_columns))) {
    const bool is_other = names_no_end(name) || has_word(name, "port x y z");
    words.push_back(is_other ? std::vector<std::string>() : words_in_name(name));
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

bool names_no_weight(std::string_view name) {
  return names_row_numbers(name) || has_word(name, time_words) || has_word(name, kind_words) ||
         has_word(name, "id uid eid index idx key name is has port oneway bidirectional") ||
         is_one_of(plain_name(name),
                   "edgeid linkid start end t no nr step round frame seq edge link twoway mutual active enabled");
}

bool names_no_end(std::string_view name) {
  const std::string plain = plain_name(name);
  return has_word(name, time_words) || has_word(name, kind_words) || has_word(name, geographic_words) ||
         has_word(name, "weight") ||
         is_one_of(
             plain,
             "t no nr age size degree link linkid linkno edge edgeid eid line lineid branch relation interaction");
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

NameAndUnit split_unit(std::string_view name) {
  struct Unit {
    const char* names;
    double size;
  };
  constexpr std::array units{Unit{"s sec secs seconds m meters metres deg degrees", 1},
                             Unit{"ms msec millis milliseconds mm", 1e-3},
                             Unit{"us µs μs usec micros microseconds", 1e-6},
                             Unit{"ns nsec nanos nanoseconds", 1e-9},
                             Unit{"min minutes", 60},
                             Unit{"h hr hours", 3600},
                             Unit{"day days", 86'400},
                             Unit{"cm", 0.01},
                             Unit{"km", 1000},
                             Unit{"ft", 0.3048},
                             Unit{"rad radians", 180 / std::numbers::pi}};
  const std::vector<std::string> words = words_in_name(name);
  const auto* unit = std::find_if(units.begin(), units.end(), [&](const Unit& one) {
    return words.size() > 1 && is_one_of(words.back(), one.names);
  });
  if (unit == units.end()) return {name, std::nullopt};
  return {name.substr(0, lowercase(name).rfind(words.back())), unit->size};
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
    return plain_name(meaning >= Meaning::time ? split_unit(name).name : name);
  });
  for (const char* known : names_for(meaning)) {
    if (const auto found = std::find(plain.begin(), plain.end(), known); found != plain.end())
      return static_cast<std::size_t>(found - plain.begin());
  }
  return std::nullopt;
}

}  // namespace lento
