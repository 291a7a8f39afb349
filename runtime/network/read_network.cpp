#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/network/formats/table.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

/// The start of the text with its comments and blank lines left out.
std::string opening_of(std::string_view text) {
  constexpr std::size_t enough = 4096;
  std::string opening;
  while (!text.empty() && opening.size() < enough) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !is_comment(line)) opening.append(line.substr(0, enough)).push_back('\n');
  }
  return lowercase(opening);
}

/// Whether a line starts with `word` and the next thing after it is `mark`.
bool opens_block(std::string_view opening, std::string_view word, char mark) {
  for (std::string_view rest = opening; !rest.empty(); static_cast<void>(take_line(rest))) {
    if (rest.starts_with(word) && trim(rest.substr(word.size())).starts_with(mark)) return true;
  }
  return false;
}

bool is_literal(std::string_view opening) {
  const std::size_t bracket = opening.find('[');
  if (bracket == std::string_view::npos) return false;
  const std::string_view before = opening.substr(0, bracket);
  const std::string_view after = trim(opening.substr(bracket + 1));
  const std::string_view statement = before.substr(before.rfind('\n') + 1);
  const bool numbers_follow =
      !after.empty() && (is_digit(after[0]) || std::string_view("[-+.%").find(after[0]) != std::string_view::npos);
  return numbers_follow &&
         (before.empty() || statement.find('=') != std::string_view::npos || statement.ends_with('('));
}

/// (2,1)  0.5
bool is_sparse_display(std::string_view opening) {
  const std::string_view line = take_line(opening);
  return line.starts_with('(') && line.find(',') < line.find(')') &&
         parse_number(trim(line.substr(line.find(')') + 1)));
}

/// After such a header, names that look like the start of some other format are only names.
bool starts_with_edge_header(std::string_view opening) {
  const std::string_view line = take_line(opening);
  if (line.find('"') != std::string_view::npos || line.size() > limits::name_bytes) return false;
  Row header;
  RowReader(line, ',', {}).next(header);
  return find_name(header.cells, Meaning::source) && find_name(header.cells, Meaning::target);
}

Format detect_format(const TextFile& file) {
  const std::string opening = opening_of(file.content);
  const auto refuse = [&](std::string_view kind) {
    return InputError({file.name}, std::string(kind) + " files are not read",
                      "export the network as GraphML, GML or a table of source,target,weight");
  };
  if (lowercase(trim(std::string_view(file.content).substr(0, 100))).starts_with("%%matrixmarket"))
    return Format::matrix_market;
  if (starts_with_edge_header(opening)) return Format::automatic;
  for (const std::string_view tag : {"<?xml", "<graphml", "<!--", "<!doctype", "<gexf", "<html"}) {
    if (opening.starts_with(tag)) return Format::graphml;
  }
  if (opens_block(opening, "graph", '[') && opening.find('{') > opening.find('[')) return Format::gml;
  if (opening.starts_with("*vertices") || opening.starts_with("*network")) throw refuse("Pajek");
  if (opening.starts_with('{') || opening.starts_with("[{") || opening.starts_with("[\n{")) throw refuse("JSON");
  const bool is_dot = opening.starts_with("digraph") || opening.starts_with("strict ") || opening.starts_with("graph ");
  if (is_dot && opening.find('{') != std::string::npos) throw refuse("DOT");
  if (is_sparse_display(opening)) throw refuse("MATLAB sparse display");
  if (is_literal(opening)) return Format::literal;

  const std::string extension = lowercase(std::filesystem::path(file.name).extension().string());
  if (extension == ".graphml") return Format::graphml;
  if (extension == ".gml") return Format::gml;
  if (extension == ".mtx") return Format::matrix_market;
  return Format::automatic;
}

LoadedNetwork parse_text(const TextFile& file, const ReadOptions& options) {
  const Format format = options.format == Format::automatic ? detect_format(file) : options.format;
  switch (format) {
    case Format::literal:
      return read_matrix_literal(file, options);
    case Format::matrix_market:
      return read_matrix_market(file, options);
    case Format::graphml:
      return read_graphml(file, options);
    case Format::gml:
      return read_gml(file, options);
    default:
      break;
  }
  const Table table(file);
  if (const std::optional<MatrixLayout> layout = find_matrix_layout(table, options))
    return read_dense_matrix(table, *layout, options);
  return read_edge_table(table, options);
}

bool is_mat_file(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return false;  // Reading a pipe would use its bytes up.
  std::array<char, 128> header{};
  std::ifstream(path, std::ios::binary).read(header.data(), header.size());
  const std::string_view text(header.data(), header.size());
  const bool has_header = text.starts_with("MATLAB 5.0") || text.starts_with("MATLAB 7.");
  // Version 4 has no header but starts with small binary integers. A text file may be called .mat too.
  return has_header || (lowercase(path.extension().string()) == ".mat" &&
                        text.substr(0, 4).find(std::string_view("\0\0", 2)) != std::string_view::npos);
}

}  // namespace

LoadedNetwork with_link_options(LoadedNetwork loaded, const ReadOptions& options) {
  Graph& graph = loaded.network.graph;
  const auto rebuild = [&](auto change) {
    std::vector<Link> links(graph.links().begin(), graph.links().end());
    change(links);
    graph = Graph(graph.agents(), std::move(links));
  };
  if (options.two_way) {
    rebuild([&](std::vector<Link>& links) {
      for (const Link& link : graph.links()) {
        if (graph.find(link.target, link.source) == nullptr) links.push_back({link.target, link.source, link.weight});
      }
    });
  }
  if (options.ignore_weights) {
    rebuild([](std::vector<Link>& links) {
      for (Link& link : links) link.weight = 1;
    });
  }
  return loaded;
}

LoadedNetwork parse_network(const std::string& name, std::string bytes, const ReadOptions& options) {
  const TextFile file = decode_text(name, std::move(bytes));
  LoadedNetwork loaded = with_link_options(parse_text(file, options), options);
  if (file.guessed_code_page) loaded.notes.emplace_back("the file is not UTF-8, and was read as Windows-1252");
  return loaded;
}

LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options) {
  if (options.format == Format::mat || (options.format == Format::automatic && is_mat_file(path))) {
    return with_link_options(read_mat_file(path, options), options);
  }
  return parse_network(path.string(), read_bytes(path, limits::network_file_bytes), options);
}

void read_positions(const std::filesystem::path& path, Network& network) {
  const TextFile file = decode_text(path.string(), read_bytes(path, limits::network_file_bytes));
  const Table table(file);
  std::vector<Position> positions(network.names.size());
  Mask placed(network.names.size());
  Row row;
  for (RowReader rows = table.rows(); rows.next(row);) {
    const std::optional<AgentId> agent = network.find(without_formula_guard(row.at(0)));
    const bool is_header = row.line == table.sample().front().line && !table.is_number(row.at(1));
    if (!agent || is_header) continue;
    positions[*agent] = {table.number(row, 1), table.number(row, 2)};
    placed[*agent] = true;
  }
  if (const auto missing = std::find(placed.begin(), placed.end(), false); missing != placed.end()) {
    const std::string& name = network.names[static_cast<std::size_t>(missing - placed.begin())];
    throw InputError({file.name}, "agent " + in_quotes(name) + " has no position",
                     "give every agent a row of agent,x,y");
  }
  network.positions = std::move(positions);
}

}  // namespace lento
