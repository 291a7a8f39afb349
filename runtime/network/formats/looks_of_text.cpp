#include <algorithm>

#include "runtime/network/formats/looks.hpp"

namespace lento {
namespace {

constexpr std::size_t opening_bytes = 4096;

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

bool has_line_that_starts(std::string_view opening, std::string_view start) {
  return opening.starts_with(start) || contains(opening, '\n' + std::string(start));
}

/// Whether a line starts with `word` and the next thing after it is `mark`.
bool opens_block(std::string_view opening, std::string_view word, char mark) {
  for (std::string_view rest = opening; !rest.empty(); static_cast<void>(take_line(rest))) {
    if (!rest.starts_with(word)) continue;
    const std::size_t next = rest.find_first_not_of(" \t\n", word.size());
    if (next != std::string_view::npos && rest[next] == mark) return true;
  }
  return false;
}

}  // namespace

Looks::Looks(std::string_view content) : text(content) {
  while (!content.empty() && opening.size() < opening_bytes) {
    const std::string_view line = trim(take_line(content));
    if (!line.empty() && !is_comment(line)) opening.append(line.substr(0, opening_bytes)).push_back('\n');
    if (opening.empty() && !content.empty()) ++first_line;
  }
  opening = lowercase(opening);
}

namespace looks {

bool xml(const Looks& file) {
  constexpr std::array tags{"<?xml", "<graphml", "<!--", "<!doctype", "<html"};
  return std::any_of(tags.begin(), tags.end(), [&](const char* tag) { return file.opening.starts_with(tag); });
}

bool gexf(const Looks& file) { return file.opening.starts_with('<') && contains(file.opening, "<gexf"); }

bool gml(const Looks& file) {
  return opens_block(file.opening, "graph", '[') && file.opening.find('{') > file.opening.find('[');
}

bool json(const Looks& file) {
  return file.opening.starts_with('{') || file.opening.starts_with("[{") || file.opening.starts_with("[\n{");
}

bool yaml(const Looks& file) {
  std::string_view rest = file.opening;
  const std::string_view first = take_line(rest);
  const bool has_items = has_line_that_starts(file.opening, "- ") || contains(rest, ": [") || contains(rest, ": {");
  return has_items && (first.starts_with("- ") || first == "---" || first.ends_with(':') || contains(first, ": "));
}

bool pajek(const Looks& file) {
  return has_line_that_starts(file.opening, "*vertices") || has_line_that_starts(file.opening, "*network");
}

bool dot(const Looks& file) {
  std::string_view rest = file.opening;
  while (rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with('\n')) {
    const std::string_view end = rest.starts_with("/*") ? "*/" : "\n";
    rest = trim(rest.substr(std::min(rest.find(end), rest.size() - end.size()) + end.size()));
  }
  const std::string_view word = rest.substr(0, rest.find_first_of(" \t\n{"));
  return (word == "digraph" || word == "strict" || word == "graph") && contains(rest, "{");
}

bool ucinet(const Looks& file) {
  const std::string_view opening = file.opening;
  return opening.substr(0, opening.find_first_of(" \t\n,")) == "dl" &&
         (contains(opening, "=") || contains(opening, "data:"));
}

bool gdf(const Looks& file) { return file.opening.starts_with("nodedef>") || file.opening.starts_with("edgedef>"); }

bool leda(const Looks& file) { return file.opening.starts_with("leda.graph"); }

bool tntp(const Looks& file) {
  return file.opening.starts_with("<number of") || has_line_that_starts(file.opening, "<end of metadata>");
}

/// After comments that start with c: p KIND NODES LINKS
bool dimacs(const Looks& file) {
  std::string_view rest = file.opening;
  while (rest.starts_with("c ") || rest.starts_with("c\t") || rest.starts_with("c\n"))
    static_cast<void>(take_line(rest));
  const std::vector<std::string_view> words = words_of(take_line(rest));
  return words.size() == 4 && words[0] == "p" && !parse_number(words[1]) && parse_count(words[2]) &&
         parse_count(words[3]);
}

bool matpower(const Looks& file) {
  return has_line_that_starts(file.opening, "mpc.bus") || has_line_that_starts(file.opening, "mpc.branch");
}

/// One full matrix is a plain table below its comments.
bool octave(const Looks& file) {
  constexpr std::string_view type = "\n# type: ";
  const std::string_view head = file.text.substr(0, opening_bytes);
  const std::size_t at = head.find(type);
  if (at == std::string_view::npos || !contains(head.substr(0, at), "# name: ")) return false;
  const std::string_view rest = file.text.substr(at + type.size());
  return !(rest.starts_with("matrix\n") || rest.starts_with("float matrix\n")) || contains(head, "# ndims: ") ||
         contains(rest, type);
}

/// [(0, 1), …], EdgeView([…]) or {0: [1, 2], …}, perhaps after `name =`, or a tuple on each line.
bool printed_python(const Looks& file) {
  std::string start = file.opening.substr(0, 100);
  std::erase_if(start, is_blank);
  const std::string_view after_tuple = std::string_view(start).substr(tuple_length(start));
  if (tuple_length(start) > 0 && contains(start.substr(0, tuple_length(start)), ",") &&
      (after_tuple.starts_with(")\n(") || after_tuple.starts_with("),\n(")))
    return true;
  if (start.find('=') < start.find_first_of(",[({\n")) start.erase(0, start.find('=') + 1);
  std::erase(start, '\n');
  constexpr std::array openers{"[(", "((", "[['", "[[\"", "{(", "{'"};
  return start.find("view([") < 20 || (start.starts_with('{') && is_digit(start[1])) ||
         std::any_of(openers.begin(), openers.end(), [&](const char* opener) { return start.starts_with(opener); });
}

/// (2,1)  0.5
bool sparse_display(const Looks& file) {
  std::string_view opening = file.opening;
  const std::string_view line = take_line(opening);
  return line.starts_with('(') && line.find(',') < line.find(')') &&
         parse_number(trim(line.substr(line.find(')') + 1)));
}

bool literal(const Looks& file) {
  const std::string_view opening = file.opening;
  const std::size_t bracket = opening.find('[');
  if (bracket == std::string_view::npos) return false;
  const std::string_view before = opening.substr(0, bracket);
  const std::string_view after =
      opening.substr(std::min(opening.find_first_not_of(" \t\n", bracket + 1), opening.size()));
  const std::string_view statement = before.substr(before.rfind('\n') + 1);
  const bool numbers_follow = !after.empty() && (is_digit(after[0]) || contains("[-+.%", after.substr(0, 1)));
  return numbers_follow && (before.empty() || contains(statement, "=") || statement.ends_with('('));
}

}  // namespace looks
}  // namespace lento
