#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/network/formats/signatures.hpp"
#include "runtime/network/formats/table.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

LoadedNetwork parse_text(const TextFile& file, const ReadOptions& options) {
  std::optional<Table> sampled;
  switch (options.format == Format::automatic ? detect_text(file, options, sampled) : options.format) {
    case Format::literal:
      return read_matrix_literal(file, options);
    case Format::matrix_market:
      return read_matrix_market(file, options);
    case Format::graphml:
      return read_graphml(file, options);
    case Format::gml:
      return read_gml(file, options);
    case Format::json:
      return read_node_link(file, options);
    default:
      break;
  }
  const Table& table = sampled ? *sampled : sampled.emplace(file);
  if (const std::optional<MatrixLayout> layout = find_matrix_layout(table, options))
    return read_dense_matrix(table, *layout, options);
  return read_edge_table(table, options);
}

LoadedNetwork parse_bytes(const std::string& name, std::string bytes, bool is_on_disk, const ReadOptions& options) {
  is_on_disk = is_on_disk && !is_gzip(bytes);
  bytes = without_gzip(name, std::move(bytes), limits::network_file_bytes);
  if (options.format == Format::mat || (detect_binary(name, bytes) && options.format == Format::automatic))
    return with_link_options(read_mat_file(name, bytes, is_on_disk, options), options);
  const TextFile file = decode_text(name, std::move(bytes));
  LoadedNetwork loaded = with_link_options(parse_text(file, options), options);
  if (file.guessed_code_page) loaded.notes.emplace_back("the file is not UTF-8, and was read as Windows-1252");
  return loaded;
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
  return parse_bytes(name, std::move(bytes), false, options);
}

LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options) {
  std::error_code ignored;
  return parse_bytes(path.string(), read_bytes(path, limits::network_file_bytes),
                     std::filesystem::is_regular_file(path, ignored), options);
}

}  // namespace lento
