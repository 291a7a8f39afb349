#include <fmt/format.h>

#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/network/formats/detect_format.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/foreign_files.hpp"
#include "runtime/table/table.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

/// `columns`, `attribute`, `rows` and `variable` are the options that a format may have a use for.
void require_uses(const std::string& file, const char* format, std::string_view uses, const ReadOptions& options) {
  const auto require = [&](bool is_given, const char* use, const char* option, const char* remedy = "leave it out") {
    if (is_given && !is_one_of(use, uses))
      throw InputError({file}, fmt::format("{} does not apply to {}", option, format), remedy);
  };
  require(!options.source_column.empty() || !options.target_column.empty(), "columns",
          "--source-column or --target-column", "leave it out; --reverse turns the links round");
  require(!options.weight_column.empty(), "attribute", "--weight-column");
  require(options.rows == Rows::listeners, "rows", "--rows listeners", "leave it out; --reverse turns the links round");
  require(!options.variable.empty(), "variable", "--variable");
}

/// Octave saves one full matrix as a plain table below comments. Its other types would pass for links.
void refuse_octave_workspace(const Table& table) {
  const std::vector<Comment> comments = table.comments_above(table.sample().size());
  std::size_t variables = 0;
  for (std::size_t index = 1; index < comments.size(); ++index) {
    const auto [text, line] = comments[index];
    if (!comments[index - 1].text.starts_with("name: ") || !text.starts_with("type: ")) continue;
    ++variables;
    if (variables > 1 || (text != "type: matrix" && text != "type: float matrix"))
      throw InputError({table.file().name, line}, "this is Octave's text format, which is not read", "use save -v7");
  }
}

LoadedNetwork parse_text(const TextFile& file, const ReadOptions& options) {
  struct Reader {
    Format format;
    const char* name;
    const char* uses;
    LoadedNetwork (*read)(const TextFile&, const ReadOptions&);
  };
  constexpr std::array readers{Reader{Format::literal, "a matrix literal", "rows variable", read_matrix_literal},
                               Reader{Format::matrix_market, "a Matrix Market file", "rows", read_matrix_market},
                               Reader{Format::graphml, "GraphML", "attribute", read_graphml},
                               Reader{Format::gml, "GML", "attribute", read_gml},
                               Reader{Format::json, "node-link JSON", "attribute", read_node_link}};
  const Format format = options.format == Format::automatic ? detect_format(file) : options.format;
  for (const Reader& reader : readers) {
    if (reader.format != format) continue;
    require_uses(file.name, reader.name, reader.uses, options);
    return reader.read(file, options);
  }
  const Table table(file);
  refuse_octave_workspace(table);
  const std::optional<MatrixLayout> layout = find_matrix_layout(table, options);
  require_uses(file.name, layout ? "a matrix" : "an edge table", layout ? "rows" : "columns attribute", options);
  return layout ? read_dense_matrix(table, *layout, options) : read_edge_table(table, options);
}

LoadedNetwork parse_bytes(const std::string& name, std::string bytes, bool is_on_disk, const ReadOptions& options) {
  is_on_disk = is_on_disk && !is_gzip(bytes);
  bytes = without_gzip(name, std::move(bytes), limits::network_file_bytes);
  if (options.format == Format::mat || is_mat_file(name, bytes)) {
    if (options.format != Format::mat && options.format != Format::automatic)
      throw InputError({name}, fmt::format("--format {} does not apply to a MAT-file", name_of(options.format)),
                       "leave it out for a matrix, and save a list of links with writematrix");
    require_uses(name, "a MAT-file", "rows variable", options);
    return with_link_options(read_mat_file(name, bytes, is_on_disk, options), options);
  }
  if (options.format == Format::automatic && options.source_column.empty()) refuse_foreign_file(name, bytes);
  return with_link_options(parse_text(decode_text(name, std::move(bytes)), options), options);
}

}  // namespace

LoadedNetwork with_link_options(LoadedNetwork loaded, const ReadOptions& options) {
  Graph& graph = loaded.network.graph;
  const auto rebuild = [&](auto change) {
    std::vector<Link> links(graph.links().begin(), graph.links().end());
    change(links);
    graph = Graph(graph.agents(), std::move(links));
  };
  if (options.reverse) {
    rebuild([](std::vector<Link>& links) {
      for (Link& link : links) std::swap(link.source, link.target);
    });
  }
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
  return parse_bytes(name, std::move(bytes), false, options);
}

LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options) {
  std::error_code ignored;
  return parse_bytes(path.string(), read_bytes(path, limits::network_file_bytes),
                     std::filesystem::is_regular_file(path, ignored), options);
}

}  // namespace lento
