#include <algorithm>

#include "runtime/network/formats/direction.hpp"
#include "runtime/table/column_names.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {

std::optional<DirectionField> DirectionField::called(std::string_view name) {
  const std::string plain = plain_name(name);
  if (is_one_of(plain, "type edgetype typ tipo")) return DirectionField{Kind::type};
  if (is_one_of(plain, "direction dir")) return DirectionField{Kind::direction};
  if (is_one_of(plain, "directed isdirected oneway")) return DirectionField{Kind::one_way_flag, plain != "oneway"};
  if (is_one_of(plain, "undirected isundirected bidirectional twoway mutual"))
    return DirectionField{Kind::two_way_flag, plain.ends_with("directed")};
  return std::nullopt;
}

std::optional<bool> DirectionField::is_two_way(std::string_view value, const Place& place) const {
  const std::string said = lowercase(trim(value));
  if (said.empty()) return std::nullopt;
  if (is_flag()) {
    if (is_one_of(said, "true t yes y 1 1.0")) return kind == Kind::two_way_flag;
    if (is_one_of(said, "false f no n 0 0.0")) return kind == Kind::one_way_flag;
  }
  if (is_one_of(said, "undirected mutual both bidirectional two-way twoway <-> 无向的 无向 無向")) return true;
  if (is_one_of(said, "directed forward one-way oneway -> 有向的 有向")) return false;
  // Gephi writes Directed and Undirected in its user's language.
  for (const std::string_view stem : {"orient", "dirig", "gericht", "direcion", "dirett", "риентир"}) {
    const std::size_t at = said.find(stem);
    const std::string_view before = trim(std::string_view(said).substr(0, at));
    if (at != std::string::npos && is_one_of(before, "non non- no un não nao ne Нео нео")) return true;
  }
  if (!must_tell && !(kind == Kind::direction && is_one_of(said, "backward reverse reversed <-"))) return std::nullopt;
  throw InputError(place, in_quotes(value) + " does not say whether the link is directed from its source",
                   "write directed or undirected there, with the ends in the right order");
}

void MissingReverses::note(const Link& link, bool is_two_way) {
  listed_.push_back({link.source, link.target});
  if (is_two_way) two_way_.push_back(link);
}

void MissingReverses::add_to(NetworkBuilder& builder) {
  if (!two_way_.empty()) std::sort(listed_.begin(), listed_.end());
  for (const Link& link : two_way_) {
    if (!std::binary_search(listed_.begin(), listed_.end(), std::array{link.target, link.source}))
      builder.add_link(link.target, link.source, link.weight);
  }
}

}  // namespace lento
