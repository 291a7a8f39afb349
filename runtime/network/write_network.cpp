#include <algorithm>
#include <iterator>

#include <fmt/compile.h>

#include "runtime/network/write_network.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {

std::string links_csv(const Network& network) {
  std::vector<std::string> cells(network.names.size());
  std::transform(network.names.begin(), network.names.end(), cells.begin(), csv_cell);
  fmt::memory_buffer text;
  text.append(std::string_view("source,target,weight\n"));
  const auto write = [&](const Link& link) {
    fmt::format_to(fmt::appender(text), FMT_COMPILE("{},{},{}\n"), cells[link.source], cells[link.target], link.weight);
  };
  Mask linked(cells.size());
  for (const Link& link : network.graph.links()) {
    write(link);
    linked[link.source] = linked[link.target] = true;
  }
  for (const AgentId agent : ids_where(linked, false)) write({agent, agent, 0});
  return fmt::to_string(text);
}

std::string positions_csv(const Network& network) {
  std::string text = "agent,x,y\n";
  for (std::size_t agent = 0; agent < network.positions.size(); ++agent) {
    const Position& position = network.positions[agent];
    fmt::format_to(std::back_inserter(text), "{},{},{}\n", csv_cell(network.names[agent]), position.x, position.y);
  }
  return text;
}

}  // namespace lento
