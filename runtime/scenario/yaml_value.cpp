#include <algorithm>
#include <bit>
#include <map>
#include <optional>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "runtime/base/limits.hpp"
#include "runtime/scenario/yaml_text.hpp"
#include "runtime/scenario/yaml_value.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

using Kind = YamlValue::Kind;

/// yaml-cpp 0.7 lets a quote that is never closed run to the end of the text. This comment is appended to the text, so
/// that a scalar which ends with it shows such a quote.
constexpr std::string_view end_mark = "#end-of-the-yaml-text";

struct Extent {
  std::size_t values = 1;  ///< A long text counts as several.
  std::size_t depth = 1;
};

Extent extent_of(const YamlValue& value) {
  Extent extent{1 + (value.text.size() + value.key.size()) / sizeof(YamlValue), 1};
  for (const YamlValue& child : value.children) {
    const Extent part = extent_of(child);
    extent = {extent.values + part.values, std::max(extent.depth, part.depth + 1)};
  }
  return extent;
}

/// yaml-cpp writes the escapes \_ and \N as one byte each, which is not UTF-8.
std::string with_encoded_escapes(std::string_view text) {
  std::string encoded;
  int continuations = 0;
  for (const char byte : text) {
    const int high_bits = std::countl_one(static_cast<unsigned char>(byte));
    if (high_bits == 1 && continuations == 0) encoded += '\xC2';
    continuations = std::max((high_bits == 1 ? continuations : high_bits) - 1, 0);
    encoded += byte;
  }
  return encoded;
}

/// Works from yaml-cpp's events, since its nodes would neither bound aliases nor keep the name `null`.
class YamlBuilder final : public YAML::EventHandler {
 public:
  YamlBuilder(const std::string& file, std::string_view text)
      : file_(std::make_shared<std::string>(file)), text_(text) {
    root.file = file_;
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    YamlValue nothing = make(Kind::nothing, mark);
    const std::string_view typed =
        text_.substr(std::min(static_cast<std::size_t>(std::max(mark.pos, 0)), text_.size()), 4);
    if (lowercase(typed) == "null") nothing.text = typed;
    add(std::move(nothing), anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    YamlValue scalar = make(Kind::scalar, mark);
    scalar.text = trim(with_encoded_escapes(text));
    if (scalar.text.ends_with(end_mark))
      throw InputError(scalar.place(), "the quote that opens on this line is never closed", "close or remove it");
    add(std::move(scalar), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end())
      throw InputError(make(Kind::nothing, mark).place(), "this alias refers to a value that contains it",
                       "write the value out");
    count_copy(found->second, make(Kind::nothing, mark).place());
    add(found->second, YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(make(Kind::list, mark), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(make(Kind::map, mark), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  YamlValue root;

 private:
  struct Open {
    YamlValue value;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::optional<YamlValue> key;
  };

  [[nodiscard]] YamlValue make(Kind kind, const YAML::Mark& mark) const {
    return {kind, "", "", {}, file_, static_cast<std::size_t>(std::max(mark.line, 0)) + 1};
  }

  void require_depth(std::size_t more, const Place& place) const {
    if (open_.size() + more > limits::nesting)
      throw InputError(place, fmt::format("values are nested more than {} deep", limits::nesting), "flatten them");
  }

  void count_copy(const YamlValue& value, const Place& place) {
    const Extent extent = extent_of(value);
    require_depth(extent.depth, place);
    copied_ += extent.values;
    if (copied_ > limits::aliased_values)
      throw InputError(place, fmt::format("anchors and aliases expand to more than {} values", limits::aliased_values),
                       "write the values out, or put a large network in a file");
  }

  void open(YamlValue value, YAML::anchor_t anchor) {
    require_depth(1, value.place());
    open_.push_back({std::move(value), anchor, std::nullopt});
  }

  void close() {
    Open closed = std::move(open_.back());
    open_.pop_back();
    merge_defaults(closed.value);
    add(std::move(closed.value), closed.anchor);
  }

  /// `<<: *other` supplies the keys that a map lacks, and `<<: [*first, *second]` does so in turn.
  static void merge_defaults(YamlValue& map) {
    const auto is_map = [](const YamlValue& value) { return value.kind == Kind::map; };
    const auto merge = std::find_if(map.children.begin(), map.children.end(), [&](const YamlValue& child) {
      return child.key == "<<" &&
             (is_map(child) ||
              (child.kind == Kind::list && std::all_of(child.children.begin(), child.children.end(), is_map)));
    });
    if (merge == map.children.end()) return;
    std::vector<YamlValue> others = is_map(*merge) ? std::vector{std::move(*merge)} : std::move(merge->children);
    map.children.erase(merge);
    std::set<std::string> own;
    for (const YamlValue& child : map.children) own.insert(child.key);
    for (YamlValue& other : others) {
      for (YamlValue& child : other.children) {
        if (own.insert(child.key).second) map.children.push_back(std::move(child));
      }
    }
  }

  void add(YamlValue value, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      count_copy(value, value.place());
      anchored_[anchor] = value;
    }
    if (open_.empty()) {
      if (value.kind == Kind::nothing) return;
      if (root.kind != Kind::nothing)
        throw InputError(value.place(), "a second document starts here", "keep one scenario to a file");
      root = std::move(value);
      return;
    }
    Open& parent = open_.back();
    if (parent.value.kind == Kind::map && !parent.key) {
      if (value.kind == Kind::list || value.kind == Kind::map)
        throw InputError(value.place(), "a list or map stands where a key belongs", "write key: value");
      parent.key = std::move(value);
      return;
    }
    if (parent.key) {
      value.key = parent.key->text;
      value.line = parent.key->line;
      parent.key.reset();
    }
    parent.value.children.push_back(std::move(value));
  }

  std::shared_ptr<const std::string> file_;
  std::string_view text_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, YamlValue> anchored_;
  std::size_t copied_ = 0;
};

void attribute_to(YamlValue& value, const std::shared_ptr<const std::string>& origin) {
  value.file = origin;
  value.line = 0;
  for (YamlValue& child : value.children) attribute_to(child, origin);
}

YamlValue& child_for(YamlValue& parent, std::string_view key, bool key_is_name,
                     const std::shared_ptr<const std::string>& origin) {
  if (parent.kind == Kind::list) {
    const auto index = parse_count(key);
    if (index && *index < parent.children.size()) return parent.children[*index];
    throw InputError({*origin},
                     fmt::format("{} is not an index into the {} entries of {}", in_quotes(key), parent.children.size(),
                                 in_quotes(parent.key)),
                     "count from 0, as in leaders.0.input");
  }
  parent.kind = Kind::map;
  for (YamlValue& child : parent.children) {
    if (key_is_name ? child.key == key : lowercase(child.key) == lowercase(key)) return child;
  }
  return parent.children.emplace_back(YamlValue{Kind::nothing, std::string(key), "", {}, origin, 0});
}

/// The agent that `path` starts with, below `robots`. A name may hold dots, so one that is there comes first.
std::string_view robot_in(const YamlValue& robots, std::string_view path) {
  std::string_view name = path.substr(0, path.find('.'));
  for (const YamlValue& robot : robots.children) {
    if (robot.key.size() > name.size() && (std::string(path) + '.').starts_with(robot.key + '.'))
      name = path.substr(0, robot.key.size());
  }
  return name;
}

}  // namespace

const YamlValue* YamlValue::find(std::string_view name) const {
  const std::string wanted = lowercase(name);
  const auto found = std::find_if(children.begin(), children.end(),
                                  [&](const YamlValue& child) { return lowercase(child.key) == wanted; });
  return found != children.end() ? &*found : nullptr;
}

YamlValue parse_yaml(const TextFile& file) {
  const std::string text = fmt::format("{}\n{}\n", yaml_text(file), end_mark);
  std::istringstream stream(text);
  YamlBuilder builder(file.name, text);
  try {
    YAML::Parser parser(stream);
    constexpr int most_documents = 3;  // Empty ones may stand around the scenario; a stray comma makes them endless.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents == most_documents)
        throw InputError({file.name}, "there is a stray comma or --- outside the scenario", "remove it");
    }
  } catch (const YAML::Exception& error) {
    const std::size_t last_line = file.place_of(file.content.size()).line;
    throw InputError({file.name, std::min(static_cast<std::size_t>(std::max(error.mark.line, 0)) + 1, last_line)},
                     "this is not valid YAML: " + error.msg, "check the brackets and quotes, and indent with spaces");
  }
  return std::move(builder.root);
}

void apply_assignment(YamlValue& root, std::string_view assignment, const std::string& origin) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos || equals == 0)
    throw InputError({origin}, in_quotes(assignment) + " is not KEY=VALUE", "write for example selection=tempo");
  set_at(root, trim(assignment.substr(0, equals)), parse_yaml({origin, std::string(assignment.substr(equals + 1))}),
         origin);
}

void set_at(YamlValue& root, std::string_view path, YamlValue value, const std::string& origin) {
  const auto shared_origin = std::make_shared<const std::string>(origin);
  attribute_to(value, shared_origin);

  YamlValue* target = &root;
  bool key_is_name = false;
  for (std::size_t depth = 0; !path.empty(); ++depth) {
    if (depth == limits::nesting)
      throw InputError({origin}, "the key has too many parts", "write for example leaders.0.input");
    const std::string parent = key_is_name ? "" : lowercase(target->key);
    key_is_name = parent == "offsets" || parent == "initial" || parent == "inputs" || parent == "robots";
    std::string_view key = key_is_name ? path : path.substr(0, path.find('.'));
    if (parent == "robots") key = robot_in(*target, path);
    path.remove_prefix(std::min(key.size() + 1, path.size()));
    target = &child_for(*target, key, key_is_name, shared_origin);
  }
  value.key = target->key;
  *target = std::move(value);
}

}  // namespace lento
