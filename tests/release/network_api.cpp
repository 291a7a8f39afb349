#include "use.hpp"

// See use.hpp.
#include <lento/runtime/network/balance.hpp>
const bool balance_used = use([] {
  const Balance balance = find_balance(Graph(2, {{0, 1, -1}}));
  expect(balance.balanced() && balance.odd_cycle.empty() && balance.opposed[0] != balance.opposed[1]);
});

#include <lento/runtime/network/builder.hpp>
const bool builder_used = use([] {
  NetworkBuilder builder("file");
  builder.at_line(3);
  const AgentId one = builder.agent("1");
  builder.add_link(one, builder.agent("2"), 1, true);
  builder.set_position(one, {1, 2});
  builder.note("a note");
  expect(builder.place().line == 3 && builder.has_agent("2") && builder.has_only_numbers_up_to(2));
  expect(builder.agents() == 2);
  const LoadedNetwork built = std::move(builder).build();
  const LoadedNetwork loaded{built.network, "format", built.notes, 1, 2, 3, {ImpliedLeader{"1", 4}}};
  expect(loaded.network.graph.links().size() == 2 && loaded.format == "format" && loaded.notes[0] == "a note");
  expect(loaded.duplicates == 1 && loaded.self_loops == 2 && loaded.zero_weights == 3);
  expect(loaded.leaders[0].agent == "1" && loaded.leaders[0].gain == 4);
});

#include <lento/runtime/network/choice.hpp>
enum class Coin { heads, tails };
template <>
struct lento::Choices<Coin> {
  static constexpr std::array names{"heads", "tails"};
};
const bool choice_used = use([] { expect(name_of(parse_choice<Coin>("Tails", "coin", Place{})) == "tails"); });

#include <lento/runtime/network/components.hpp>
const bool components_used = use([] {
  const Graph graph(3, {{0, 1}, {1, 2}, {2, 1}});
  const Components components(graph);
  expect(components.count() == 2 && components.members(components.of(1)).size() == components.largest().size());
  const std::vector<AgentId> leaders = must_lead(graph, components);
  expect(hops_from(graph, Outgoing(graph), leaders)[2] == 2 && reachable(graph, Outgoing(graph), leaders)[2]);
  expect(hops_from(graph, Outgoing(graph), leaders, Mask(3))[2] == unreached);
  expect(!reachable(graph, Outgoing(graph), leaders, Mask(3))[2]);
});

#include <lento/runtime/network/generators.hpp>
const bool generators_used = use([] {
  const Generator ring{Shape::ring, 5, 2};
  expect(expected_links(ring) == ring.agents * ring.degree && expected_links(ring, Place{}) == 10);
  expect(generate(ring).names.size() == 5 && generate(ring, 2).names.size() == 5 && name_of(ring.kind) == "ring");
  for (const Shape shape : {Shape::random, Shape::path, Shape::grid, Shape::geometric})
    expect(generate({shape, 4}).graph.agents() == 4);
});

#include <lento/runtime/network/graph.hpp>
const bool graph_used = use([] {
  const Graph graph(3, {Link{0, 1, 2}, Link{1, 2}});
  const Link& link = graph.links_into(2)[0];
  expect(link.source == 1 && link.target == 2 && link.weight == 1 && link == graph.links()[1]);
  expect(graph.id_of(link) == LinkId{1} && graph.first_link_into(2) == 1 && graph.find(1, 2) == &link);
  expect(graph.degree(1) == 2 && graph.with_links({true, false}).links().size() == 1 && Graph().agents() == 0);
  const Mask mask{true, false, true};
  expect(graph.with_agents(mask).agents() == 2 && Outgoing(graph).from(1)[0] == 1);
  expect(masked(std::vector<AgentId>{0, 1, 2}, mask) == ids_where(mask, true));
});

#include <lento/runtime/network/input_error.hpp>
const bool input_error_used = use([] {
  const Place place{"file", 2};
  const std::runtime_error& error = InputError(place, "problem", "remedy");
  expect(std::string(error.what()) == "file:2: problem; remedy" && place.file == "file" && place.line == 2);
  const std::string word = "probe";
  expect(in_quotes(word) == "'probe'" && list_some({&word, 1}) == word && list_some({&word, 1}, 1) == word);
  expect(!suggest("prob", {&word, 1}).empty());
});

#include <lento/runtime/network/network.hpp>
const bool network_used = use([] {
  const NamedLink link{"a", "b", 2};
  const Network made = make_network({link});
  const Network network{made.graph, made.names, {Position{1, 2}, Position{}}};
  expect(network.find(link.target) == 1 && network.names_of(std::vector<AgentId>{0})[0] == link.source);
  expect(network.graph.degree(1) == link.weight && network.positions[0].x + 1 == network.positions[0].y);
  expect(network.with_agents({false, true}).positions[0] == Position{});
});

#include <lento/runtime/network/read_network.hpp>
const bool read_network_used = use([] {
  LoadedNetwork loaded = with_link_options(parse_network("name", "source,target\na,b\n"), {.two_way = true});
  expect(loaded.network.graph.links().size() == 2);
  expect(parse_network("name", "a b\nb c\n", ReadOptions{}).network.names.size() == 3);
  expect(throws<InputError>([] { return read_network("absent.csv"); }));
  expect(throws<InputError>([] { return read_network("absent.csv", ReadOptions{}); }));
  expect(throws<InputError>([&] { read_positions("absent.csv", loaded.network); }));
});
const bool reverse_used = use([] {
  const Network network = parse_network("name", "source,target\na,b\n", {.reverse = true}).network;
  expect(network.graph.links()[0].source == 1 && network.names_in(std::vector<std::string>{"a,b"}) == network.names);
});

#include <lento/runtime/network/read_options.hpp>
const bool read_options_used = use([] {
  const ReadOptions options{Format::matrix_market, Rows::listeners, "s", "t", "w", "v", true, false};
  expect(name_of(options.format) == "mtx" && name_of(*options.rows) == "listeners" && options.rows != Rows::sources);
  expect(options.source_column + options.target_column + options.weight_column + options.variable == "stwv");
  expect(options.ignore_weights && !options.two_way && ReadOptions{}.format == Format::automatic);
  for (const Format format :
       {Format::edges, Format::matrix, Format::literal, Format::mat, Format::graphml, Format::gml})
    expect(parse_choice<Format>(name_of(format), "format", {}) == format);
});

#include <lento/runtime/network/spectrum/fsn.hpp>
const bool fsn_used = use([] {
  const Graph graph(2, {{0, 1}, {1, 0}});
  const Plant plant{{1, 0}, 1};
  const SlowestMode mode = SlowestMode::find(graph, plant).value();
  expect(fsn_links(graph, plant, mode) == Mask{false, true} && fsn_tree(graph, plant, mode) == Mask{false, true});
});

#include <lento/runtime/network/spectrum/plant.hpp>
const bool plant_used = use([] {
  const Plant plant{{1, 0}, 2};
  expect(plant.mass(Graph(2, {{0, 1}}), 0) == plant.gains[0] + *plant.self_weight);
});

#include <lento/runtime/network/spectrum/spectrum.hpp>
const bool spectrum_used = use([] {
  const Graph graph(2, {{0, 1}, {1, 0}});
  const Plant plant{{1, 0}, std::nullopt};
  const SlowestMode mode = SlowestMode::find(graph, plant).value();
  expect(slowest_eigenvalue(graph, plant) > 0.38 && mode.eigenvector().size() == 2 && mode.log_tempo(1, 0) > 0);
  expect(mode.relative_tempo(std::vector<AgentId>{1}, std::vector<AgentId>{0}) > 1);
  const SlowestMode::Entry entry{1, 2, 3};
  expect(entry.rate == 1 && entry.order == 2 && entry.log_size == 3);
});

#include <lento/runtime/network/text.hpp>
const bool text_used = use([] {
  expect(is_digit('1') && is_blank('\t') && is_control('\n') && trim(" a ") == "a" && lowercase("A") == "a");
  expect(count_letters("é") == 1 && first_letters("éa", 1) == "é" && name_less("r2", "r10"));
  expect(parse_number("1.5") == 1.5 && parse_count("7") == 7 && is_plain_integer("7"));
  expect(starts_with_spreadsheet_error("#N/A") && without_formula_guard(csv_cell("=a")) == "=a");
});
