// Files that could pass for something else: each is read right, or refused with a remedy that works.
#include <zlib.h>

#include "runtime/network/write_network.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento::test {
namespace {

constexpr const char* ring_of_numbers = "3,1,1\n1,2,1\n2,3,1\n";
constexpr const char* ring_of_letters = "c,a,1\na,b,1\nb,c,1\n";
constexpr const char* path_both_ways = "2,1,1\n1,2,1\n3,2,1\n2,3,1\n";

/// Its links, or why it is refused.
std::string outcome_of(const std::string& text, const ReadOptions& options = {}, const std::string& name = "f.txt") {
  try {
    const std::string csv = links_csv(parse_network(name, text, options).network);
    return csv.substr(csv.find('\n') + 1);
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string gzipped(const std::string& bytes) {
  const Scratch scratch;
  gzFile file = gzopen((scratch / "packed").c_str(), "wb");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return content_of(scratch / "packed");
}

struct Refused {
  std::string text;
  const char* cause;
  const char* remedy;
  std::string mended;  ///< Empty if the options are the whole remedy.
  ReadOptions options;
  const char* links;
  const char* name = "f.txt";
};

void check_refusals(const std::vector<Refused>& cases) {
  for (const Refused& one : cases) {
    CAPTURE(one.text);
    check_contains(outcome_of(one.text, {}, one.name), {one.name, one.cause, one.remedy});
    CHECK(outcome_of(one.mended.empty() ? one.text : one.mended, one.options,
                     one.mended.empty() ? one.name : "f.txt") == one.links);
  }
}

TEST_SUITE("network") {
  TEST_CASE("a spreadsheet's title and totals are no agents") {
    const std::string listed = "from,to,weight\n1,2,1\n2,3,1\n3,1,1\n";
    check_refusals(
        {{listed + "Total,6,3\n", "f.txt:5: this seems to be a row of totals", "remove", listed, {}, ring_of_numbers}});
    check_contains(outcome_of(listed + "all,1,2\n"), {"all,1,2"});
    check_contains(outcome_of(listed + "all,1,3\n1,all,1\n"), {"all,1,3"});
    CHECK(outcome_of("Radio survey,,,\nsource,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n") == path_both_ways);
  }

  TEST_CASE("a format that is not read is named, and its remedy leads to its links") {
    const std::string listed = "source,target\n1,2\n2,3\n3,1\n";
    const ReadOptions ends_1_3{.source_column = "1", .target_column = "3"};
    const ReadOptions ends_2_3{.source_column = "2", .target_column = "3", .weight_column = "4"};
    check_refusals({
        {"a pp b\nb pp c\nc pp a\n", "SIF", "--target-column 3", "", ends_1_3, ring_of_letters},
        {"1\tpd\t2\n2\tpp\t3\n3\tin\t1\n", "SIF", "--target-column 3", "", ends_1_3, ring_of_numbers, "f.SIF.gz"},
        {"# 1\n2\n# 2\n3\n", "LGL", "--two-way", "from to\n1 2\n2 3\n", {.two_way = true}, path_both_ways},
        {"1 one\n2 two\n3 three\n#\n1 2\n2 3\n3 1\n", "TGF", "below the #", "1 2\n2 3\n3 1\n", {}, ring_of_numbers},
        {"nodedef>name VARCHAR\n1\nedgedef>node1 VARCHAR,node2 VARCHAR\n1,2\n",
         "GDF",
         "source,target",
         listed,
         {},
         ring_of_numbers},
        {"c a ring\np sp 3 3\na 1 2 1\na 2 3 1\na 3 1 1\n", "DIMACS", "--source-column 2",
         "a 1 2 1\na 2 3 1\na 3 1 1\n", ends_2_3, ring_of_numbers},
        {"% a path\n3 2\n2\n1 3\n2\n", "METIS", "one link a line", "1 2\n2 1\n2 3\n3 2\n", {}, path_both_ways},
        {"4 4 1\n2 1 4 1\n1 1 3 1\n2 1 4 1\n1 1 3 1\n", "METIS", "one link a line", listed, {}, ring_of_numbers},
        {"dl n = 3\nformat = edgelist1\ndata:\n1 2\n", "UCINET", "source,target", listed, {}, ring_of_numbers},
        {"<NUMBER OF ZONES> 3\n<END OF METADATA>\n~ a b c ;\n1 2 9 ;\n",
         "TNTP",
         "--format edges --ignore-weights",
         "\t1\t2\t9\t;\n\t2\t3\t9\t;\n\t3\t1\t9\t;\n",
         {.format = Format::edges, .ignore_weights = true},
         ring_of_numbers},
        {"function mpc = tiny\nmpc.bus = [1 3; 2 1];\n",
         "MATPOWER",
         "--two-way",
         "from to\n1 2\n2 3\n",
         {.two_way = true},
         path_both_ways},
        {"A title\n*Vertices 3\n", "Pajek", "source,target", listed, {}, ring_of_numbers},
        {"/* a\nring */\ndigraph{a->b}\n",
         "DOT",
         "gv2gml",
         "graph [ directed 1 node [ id 0 name \"a\" ] node [ id 1 name \"b\" ] edge [ source 0 target 1 ] ]",
         {},
         "a,b,1\n"},
        {"1: 2 3\n2: 3\n3: 1\n", "adjacency list", "one link a line", listed, {}, ring_of_numbers},
        {"a b c\nb c a\nc a b\n", "adjacency list", "--format edges", "", {.format = Format::edges}, ring_of_letters},
        {"a 1\nb {}\nb 1\na {}\n", "adjacency list", "one link a line", listed, {}, ring_of_numbers},
        {"\x93NUMPY\x01", "NumPy", "savetxt", "0.0e+00 1.0e+00\n1.0e+00 0.0e+00\n", {}, "2,1,1\n1,2,1\n"},
        {"a->b\nb->c\nc->a\n", "arrows", "with a comma", "a,b\nb,c\nc,a\n", {}, ring_of_letters},
        {"1 -- 2\n2 -- 3\n3 -- 2\n", "arrows", "--two-way", "1 , 2\n2 , 3\n3 , 2\n", {.two_way = true}, path_both_ways},
        {"1,2,2,3\n2,1,3,2\n", "each column", "transpose", "1,2\n2,1\n2,3\n3,2\n", {}, path_both_ways},
        {"bot 1 bot 2\nbot 2 bot 1\n",
         "spaces",
         "quote them",
         "\"bot 1\" \"bot 2\"\n\"bot 2\" \"bot 1\"\n",
         {},
         "bot 2,bot 1,1\nbot 1,bot 2,1\n"},
    });
    check_contains(outcome_of("# name: A\n# type: sparse matrix\n# nnz: 1\n1 2 3\n"), {"Octave", "save -v7"});
    CHECK(outcome_of("# name: A\n# type: matrix\n# rows: 3\n 0 1 0\n 1 0 1\n 0 1 0\n") == path_both_ways);
  }

  TEST_CASE("tables that only resemble those formats are still links") {
    CHECK(outcome_of("# 1\n1 2\n# 2\n2 3\n# 3\n3 1\n") == ring_of_numbers);
    CHECK(outcome_of("1 2\n2 3\n#\n3 1\n") == ring_of_numbers);
    CHECK(outcome_of("3 3\n1 2\n2 3\n3 1\n", {}, "f.graph") == ring_of_numbers);
    CHECK(outcome_of("a b red\nb c red\nc a blue\n") == ring_of_letters);
    CHECK(outcome_of("from to\na b\nb c\nc a\n", {}, "f.sif") == ring_of_letters);
    CHECK(outcome_of("1 2 1 1400000000\n2 3 1 1400000001\n") == "1,2,1\n2,3,1\n");
    CHECK(outcome_of("bus1 bus2\nbus3 bus4\n") == "bus1,bus2,1\nbus3,bus4,1\n");
  }

  TEST_CASE("ends are found by their names, and a header is no link") {
    for (const char* text :
         {"dstNode,srcNode\nb,a\nc,b\na,c\n", "kind,end_station,start_station\nq,b,a\nq,c,b\nq,a,c\n",
          ",Unnamed: 0,node_a,node_b\n0,0,a,b\n1,1,b,c\n2,2,c,a\n", "0,1\na,b\nb,c\nc,a\n",
          "time,u,v\n5,a,b\n6,b,c\n7,c,a\n", "parent,child\na,b\nb,c\nc,a\n", "name,friend\na,b\nb,c\nc,a\n"}) {
      CAPTURE(text);
      CHECK(outcome_of(text) == ring_of_letters);
    }
    const ReadOptions by_name{.source_column = "i", .target_column = "j"};
    check_refusals({
        {"timestamp,i,j\n5,1,2\n6,2,3\n7,3,1\n8,3,3\n", "'timestamp'", "--source-column", "", by_name, ring_of_numbers},
        {"edge,i,j\n0,1,2\n1,2,3\n2,3,1\n3,3,3\n", "'edge'", "--source-column", "", by_name, ring_of_numbers},
        {"name,x,y\na,0,1\nb,2,3\nc,4,5\nd,6,7\n",
         "table of agents",
         "has the links",
         "a,b\nb,c\nc,a\n",
         {},
         ring_of_letters},
        {"id,name\n1,ada\n2,bo\n3,cy\n", "table of agents", "has the links", "a,b\nb,c\nc,a\n", {}, ring_of_letters},
    });
  }

  TEST_CASE("ids, row numbers, times and flags are no weights") {
    for (const char* name : {"edge_id", "createdAt", "Start Date", "is_new", "layer", "t"})
      CHECK(outcome_of(std::string("source,target,") + name + "\n1,2,0\n2,3,5\n3,1,7\n") == ring_of_numbers);
    CHECK(outcome_of("1 2 0\n2 3 1\n3 1 2\n3 3 3\n") == ring_of_numbers);
    CHECK(outcome_of("a b 1700000000123\nb c 1700000000456\nc a 1700000000789\n") == ring_of_letters);
    CHECK(outcome_of("from,to,seen\na,b,True\nb,c,False\nc,a,True\n") == ring_of_letters);
    CHECK(outcome_of("a b 1000000000\n") == "a,b,1000000000\n");
    CHECK(outcome_of("from,to,t\na,b,2\n", {.weight_column = "t"}) == "a,b,2\n");
  }

  TEST_CASE("a labelled matrix is read through its corner, totals and diagonal, or refused") {
    const ReadOptions by_source{.rows = Rows::sources};
    CHECK(outcome_of("from,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", by_source) == ring_of_letters);
    CHECK(outcome_of("name,a,b,c,Total\na,NA,1,0,1\nb,0,NA,1,1\nc,1,0,NA,1\n", by_source) == ring_of_letters);
    CHECK(outcome_of(",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\nSum,1,1,1\n", by_source) == ring_of_letters);
    CHECK(outcome_of("0,1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", by_source) == ring_of_numbers);
    CHECK(outcome_of("5,6,7\n0,2,3\n4,0,0\n0,0,0\n", by_source) == "6,5,4\n5,6,2\n5,7,3\n");
    CHECK(outcome_of("1,0,1,0\n2,0,0,1\n3,1,0,0\n", by_source) == ring_of_numbers);
    CHECK(outcome_of("1,2,3\n0,1,0\n0,0,1\n1,0,0\n", by_source) == ring_of_numbers);
    CHECK(outcome_of("-,1,0,0\n0,-,1,0\n0,0,-,1\n0,0,0,-\n", by_source) == "1,2,1\n2,3,1\n3,4,1\n");
    check_refusals({
        {"0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n",
         "could be labels",
         "empty the corner",
         ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n",
         {},
         path_both_ways},
        {"source,b,c\na,1,0\nb,0,1\n", "'a'", "source,target", "source,target\na,b\nb,c\n", {}, "a,b,1\nb,c,1\n"},
        {",a,All\na,0,2\nAll,2,0\n", "totals", "--format matrix", "", {.format = Format::matrix}, "a,All,2\nAll,a,2\n"},
        {"a,b,who\n0,1,a\n1,0,b\n", "last column", "to the front", "who,a,b\na,0,1\nb,1,0\n", {}, "b,a,1\na,b,1\n"},
        {",a,b\na,0,NA\nb,1,0\n", "'NA'", "plain one", ",a,b\na,0,1\nb,1,0\n", {}, "b,a,1\na,b,1\n"},
    });
  }

  TEST_CASE("no weight, direction or nested graph is dropped in silence") {
    for (const char* cells : {"directed\n1,2,false", "Type\n1,2,Ungerichtet", "Type\n1,2,No dirigida", "two_way\n1,2,1",
                              "direction\n1,2,both", "oneway\n1,2,False\n2,1,False"})
      CHECK(outcome_of(std::string("source,target,") + cells) == "2,1,1\n1,2,1\n");
    for (const char* cells : {"directed\n1,2,1", "Type\n1,2,Gerichtet", "type\n1,2,cable"})
      CHECK(outcome_of(std::string("source,target,") + cells) == "1,2,1\n");
    check_contains(outcome_of("source,target,directed\n1,2,maybe\n"), {"f.txt:2", "'maybe'"});
    const std::string nodes = R"(<graphml><graph><node id="a"/><node id="b"/>)";
    CHECK(outcome_of(nodes + R"(<edge source="a" target="b" weight="2" type="undirected"/></graph></graphml>)") ==
          "b,a,2\na,b,2\n");
    CHECK(
        outcome_of(
            nodes +
            R"(<edge source="a" target="b"><graph><node id="c"/><edge source="b" target="c"/></graph></edge></graph></graphml>)") ==
        "a,b,1\nb,c,1\n");
    check_contains(outcome_of("graph [ node [ id 1 graph [ node [ id 2 ] ] ] ]"), {"nested"});
  }

  TEST_CASE("what is no table of links is refused by its name, and its remedy gives the network") {
    const std::string listed = "source,target\n1,2\n2,3\n";
    const ReadOptions two_way{.two_way = true};
    check_refusals(
        {{"[(1, 2), (2, 3), (3, 1)]\n",
          "printed Python",
          "write_edgelist",
          "1 2 {}\n2 3 {}\n3 1 {}\n",
          {},
          ring_of_numbers},
         {"{1: [2], 2: [3], 3: [1]}\n",
          "printed Python",
          "write_edgelist",
          "1 2 {}\n2 3 {}\n3 1 {}\n",
          {},
          ring_of_numbers},
         {"-1 0\n1 -1\n0 1\n", "incidence", "--two-way", listed, two_way, path_both_ways},
         {",P,Q,R\nA,1,0,0\nB,1,1,0\n", "two-mode", "source,target", listed, two_way, path_both_ways},
         {"robot,neighbor1,neighbor2\n1,2,\n2,1,3\n3,2,\n", "each neighbor", "--two-way", listed, two_way,
          path_both_ways},
         {"robot,left,right\n1,3,2\n2,1,3\n3,2,1\n", "each neighbor", "--two-way", listed, two_way, path_both_ways},
         {"node,neighbors\n1,2;3\n2,1;3\n3,1\n", "in one cell", "--two-way", listed, two_way, path_both_ways},
         {"plant,bee,fly\nrose,3,0\nlily,0,5\niris,2,7\n", "two-mode", "source,target", listed, two_way,
          path_both_ways},
         {"who,E1,E2\n1,1,0\n2,0,1\n3,1,1\n4,1,0\n", "two-mode", "source,target", listed, two_way, path_both_ways},
         {"edges = [(1, 2), (2, 3)]\n", "printed Python", "one link a line", listed, two_way, path_both_ways},
         {"((1, 2), (2, 3))\n", "printed Python", "one link a line", listed, two_way, path_both_ways},
         {"(1, 2),\n(2, 3)\n", "printed Python", "one link a line", listed, two_way, path_both_ways},
         {"[[1, 2], [2, 3], [3, 1]]\n", "not square", "one a line", listed, two_way, path_both_ways},
         {"time;source;target;active\n0;1;2;1\n4;1;2;0\n", "log of changes", "network.csv", listed, two_way,
          path_both_ways},
         {"(lp0\nI1\na.",
          "pickle",
          "write_graphml",
          R"(<graphml><graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="3"/><edge source="1" target="2"/><edge source="2" target="3"/></graph></graphml>)",
          {},
          path_both_ways}});
  }

  TEST_CASE("every format can be reversed, and refuses an option that it has no use for") {
    const std::string gml = "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]";
    const std::string json =
        R"({"directed": true, "nodes": [{"id": 1, "size": NaN}, {"id": 2}], "links": [{"source": 1, "target": 2, "cost": -Infinity}]})";
    const std::string xml =
        R"(<graphml><graph><node id="1"/><node id="2"/><edge source="1" target="2"><data key="weight">0.<![CDATA[1]]>e1</data></edge></graph></graphml>)";
    for (const std::string& text :
         {gml, json, xml, std::string("A = [0 1; 0 0];"), std::string("source,target\n1,2\n")}) {
      CHECK(outcome_of(text, {.rows = Rows::sources, .reverse = true}) == "2,1,1\n");
      check_contains(
          outcome_of(text, text[0] == 's' ? ReadOptions{.variable = "A"} : ReadOptions{.source_column = "2"}),
          {"does not apply"});
    }
  }

  TEST_CASE("tuples are names, also between commas and in a list of leaders") {
    const Network grid = parse_network("f.csv", "(0, 0),(1, 0)\n(1, 0),\"Roe, J.\"\n\"Roe, J.\",5\n").network;
    CHECK(grid.names_in(std::vector<std::string>{"(0, 0),5, Roe, J.", "x,y"}) ==
          std::vector<std::string>{"(0, 0)", "5", "Roe, J.", "x", "y"});
  }

  TEST_CASE("positions are found by their header") {
    const Scratch scratch;
    Network network = make_network({{"a", "b", 1}});
    for (const char* text : {"a,1,2\nb,3,4\n", "y,x,name\n2,1,a\n4,3,b\n", "Id,Label,size,X,Y\n0,a,9,1,2\n1,b,9,3,4\n",
                             "site,lat,lon\na,2,1\nb,4,3\n", "who,east,north\na,1,2\nb,3,4\n"}) {
      read_positions(written(scratch / "p.csv", text), network);
      CHECK(network.positions == std::vector<Position>{{1, 2}, {3, 4}});
    }
    check_contains(refusal_of([&] {
                     read_positions(written(scratch / "p.csv", "who,team,east,north\na,7,1,2\nb,7,3,4\n"), network);
                   }),
                   {"p.csv:1", "x and y"});
  }

  TEST_CASE("legal spellings are read") {
    CHECK(outcome_of("a b 1.5D+01\n") == "a,b,15\n");
    CHECK(
        outcome_of(
            R"(graph [ directed 1 node [ id 0 label "&Aring;&euro;&amp;lt;" ] node [ id 1 label "&no;" ] edge [ source 0 target 1 ] ])") ==
        "\"Å€&lt;\",\"&no;\",1\n");
    const Scenario merged =
        parse_scenario("s.yaml",
                       "network: {links: [[\"a\\_b\", c]]}\nleaders:\n- &one {at: 0, agents: c, input: 1}\n"
                       "- &two {at: 1, agents: c, input: 2, gain: 3}\n- {<<: [*one, *two], at: 2}\n");
    CHECK(merged.network.names[0] == "a\u00A0b");
    CHECK(merged.leaders[2].input == Value{1});
    CHECK(merged.leaders[2].gain == 3);
  }

  TEST_CASE("node-link JSON is read by id, by name or by place, and other JSON is refused") {
    CHECK(
        outcome_of(R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 2}]})") ==
        "b,a,2\na,b,2\n");
    CHECK(outcome_of(R"({"directed": true, "nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 1, "target": 0}]})") ==
          "1,0,1\n");
    CHECK(
        outcome_of(
            R"({"directed": true, "nodes": [{"name": "a"}, {"name": "b"}], "edges": [{"source": "a", "target": "b"}]})") ==
        "a,b,1\n");
    check_contains(outcome_of(R"({"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]})"),
                   {"'z'", "not declared"});
    check_contains(outcome_of(R"({"elements": {"nodes": []}})"), {"JSON", "node_link_data"});
    check_contains(outcome_of("{\n\"nodes\": [,"), {"f.txt:2", "broken"});
    check_contains(outcome_of("{\"a\":" + std::string(5000, '[')), {"nested"});
  }

  TEST_CASE("any format may be in gzip, and no damage to a packed file gives another network") {
    for (const auto& entry : std::filesystem::directory_iterator(in_source("tests/runtime/network/files"))) {
      const std::string name = entry.path().filename().string();
      CAPTURE(name);
      const ReadOptions options{.rows = Rows::sources};
      const std::string bytes = content_of(entry.path());
      const std::string links = outcome_of(bytes, options, name);
      CHECK(outcome_of(gzipped(bytes.substr(0, 9)) + gzipped(bytes.substr(9)), options, name + ".gz") == links);
      if (name != "problem.sources.mat" && name != "plain.csv") continue;
      const std::string packed = name.ends_with(".mat") ? bytes : gzipped(bytes);
      for (std::size_t at = name.ends_with(".mat") ? 128 : 2; at < packed.size(); ++at) {
        std::string flipped = packed;
        flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
        const std::string outcome = outcome_of(flipped, options, name);
        CHECK((outcome == links || outcome.starts_with(name)));
      }
    }
  }
}

}  // namespace
}  // namespace lento::test
