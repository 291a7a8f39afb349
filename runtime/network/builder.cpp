#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/base/text_file.hpp"
#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

std::optional<std::size_t> small_number(std::string_view name) {
  constexpr std::size_t most_digits = 7;
  if (name.size() > most_digits || !is_plain_integer(name)) return std::nullopt;
  return parse_count(name);
}

}  // namespace

AgentId NetworkBuilder::next_id() {
  if (agents_ == limits::agents)
    throw InputError(place_, fmt::format("there are more than {} agents", limits::agents), "use a smaller network");
  return agents_++;
}

AgentId NetworkBuilder::agent(std::string_view name) {
  name = trim(name);
  if (const auto number = small_number(name)) {
    if (*number >= by_number_.size()) by_number_.resize(*number + 1);
    AgentId& entry = by_number_[*number];
    if (entry == 0) entry = next_id() + 1;
    return entry - 1;
  }
  if (const auto found = by_name_.find(name); found != by_name_.end()) return found->second;
  if (name.empty()) throw InputError(place_, "an agent's name is empty", "fill it in, or remove the link");
  if (starts_with_spreadsheet_error(name))
    throw InputError(place_, in_quotes(name) + " is a spreadsheet's error, not a name",
                     "mend the formula, and save the file again");
  if (name.size() > limits::name_bytes || std::any_of(name.begin(), name.end(), is_control) || !is_utf8(name)) {
    throw InputError(place_,
                     fmt::format("{} is no name: a name has at most {} bytes of UTF-8 and no control characters",
                                 in_quotes(name), limits::name_bytes),
                     "rename the agent");
  }
  return by_name_.emplace(name, next_id()).first->second;
}

bool NetworkBuilder::has_agent(std::string_view name) const {
  const auto number = small_number(name);
  return number ? *number < by_number_.size() && by_number_[*number] != 0 : by_name_.contains(name);
}

void NetworkBuilder::add_link(AgentId source, AgentId target, double weight, bool two_way) {
  if (!(std::abs(weight) <= limits::magnitude)) {
    throw InputError(place_, fmt::format("the weight {} is not a finite number within ±{}", weight, limits::magnitude),
                     "correct it, or remove the link");
  }
  if (source == target || weight == 0) {
    ++(weight == 0 ? result_.zero_weights : result_.self_loops);
    return;
  }
  links_.push_back({source, target, weight});
  if (two_way) links_.push_back({target, source, weight});
  if (links_.size() > limits::links)
    throw InputError(place_, fmt::format("there are more than {} links", limits::links), "use a smaller network");
}

void NetworkBuilder::set_position(AgentId agent, Position position) {
  if (std::abs(position.x) <= limits::magnitude && std::abs(position.y) <= limits::magnitude)
    positions_[agent] = position;
}

std::vector<AgentId> NetworkBuilder::sort_names() {
  std::vector<std::string>& names = result_.network.names;
  names.reserve(agents_);
  std::vector<AgentId> sorted_id(agents_);
  const auto append = [&](AgentId agent, std::string name) {
    sorted_id[agent] = static_cast<AgentId>(names.size());
    names.push_back(std::move(name));
  };
  for (std::size_t number = 0; number < by_number_.size(); ++number) {
    if (by_number_[number] != 0) append(by_number_[number] - 1, std::to_string(number));
  }
  std::vector<const decltype(by_name_)::value_type*> entries;
  entries.reserve(by_name_.size());
  for (const auto& entry : by_name_) entries.push_back(&entry);
  std::sort(entries.begin(), entries.end(),
            [](auto* left, auto* right) { return name_less(left->first, right->first); });
  bool twin_noted = false;
  for (const auto* entry : entries) {
    append(entry->second, entry->first);
    const auto value = twin_noted || is_plain_integer(entry->first) ? std::nullopt : parse_number(entry->first);
    if (const std::string twin = value ? fmt::format("{}", *value) : "";
        value && twin != entry->first && has_agent(twin)) {
      note(fmt::format("names are text, so {} and {} are two agents", in_quotes(entry->first), in_quotes(twin)));
      twin_noted = true;
    }
  }
  return sorted_id;
}

LoadedNetwork NetworkBuilder::build() && {
  if (agents_ == 0)
    throw InputError({place_.file}, "there are no agents", "list one link a line, as source,target[,weight]");
  const std::vector<AgentId> sorted_id = sort_names();
  Network& network = result_.network;
  if (positions_.size() == agents_) {
    network.positions.resize(agents_);
    for (const auto& [agent, position] : positions_) network.positions[sorted_id[agent]] = position;
  } else if (!positions_.empty()) {
    note(fmt::format("positions are ignored, since only {} of {} agents have one", positions_.size(), agents_));
  }
  for (Link& link : links_) link = {sorted_id[link.source], sorted_id[link.target], link.weight};
  const std::size_t listed = links_.size();
  network.graph = Graph(agents_, std::move(links_));
  result_.duplicates = listed - network.graph.links().size();
  return std::move(result_);
}

}  // namespace lento
