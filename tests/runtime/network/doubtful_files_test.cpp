// Files that could pass for something else: each is read right, or refused with a remedy that works.
#include <zlib.h>

#include <fmt/format.h>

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

  TEST_CASE("what is no table of links is refused, and the refusal shows the header of one") {
    for (const char* text : {"a pp b\nb pp c\nc pp a\n",                         // SIF
                             "# a\nb 2\nc 3\n# b\nc 4\n",                        // LGL
                             "c a ring\np sp 3 3\na 1 2 1\na 2 3 1\na 3 1 1\n",  // DIMACS
                             "% a path\n3 2\n2\n1 3\n2\n",                       // METIS
                             "4 4\n2 4\n1 3\n2 4\n1 3\n",
                             "4 4 1\n2 1 4 1\n1 1 3 1\n2 1 4 1\n1 1 3 1\n",
                             "nodedef>name VARCHAR\n1\nedgedef>node1 VARCHAR,node2 VARCHAR\n1,2\n",
                             "dl n = 3\nformat = edgelist1\ndata:\n1 2\n",
                             "<NUMBER OF ZONES> 3\n<END OF METADATA>\n~ a b c ;\n1 2 9 ;\n",
                             "function mpc = tiny\nmpc.bus = [1 3; 2 1];\n",
                             "% A remark\n*Vertices 3\n*Edges\n1 2\n",
                             "/* a\nring */\ndigraph{a->b}\n",
                             "1: 2 3\n2: 3\n3: 1\n",  // Adjacency lists
                             "a b c\nb c a\nc a b\n",
                             "1 2 3\n2 3\n3 1\n",
                             "1 2 5\n2 1 3\n3 2 4\n4 3 5\n5 4 1\n",
                             "1 2 3 4\n2 3 4 5\n3 4 5 1\n4 5 1 2\n5 1 2 3\n",
                             "a 1\nb {}\nb 1\na {}\n",
                             "1,\"2,3\"\n2,3\n3,1\n",
                             "robot,neighbor1,neighbor2\n1,2,\n2,1,3\n3,2,4\n4,3,\n",
                             "node,neighbors\n1,2;3\n2,1;3\n3,1\n",
                             "a->b\nb->c\nc->a\n",  // Arrows
                             "1 -- 2\n2 -- 3\n3 -- 2\n",
                             "1 - 2\n2 - 3\n",
                             "1 → 2\n2 → 3\n",
                             "1,2,2,3\n2,1,3,2\n",  // A link in each column
                             "0 1 2 3 4 0\n1 2 3 4 0 2\n",
                             "bot 1 bot 2\nbot 2 bot 1\n",
                             "-1 0\n1 -1\n0 1\n",  // Incidence and two-mode matrices
                             ",P,Q,R\nA,1,0,0\nB,1,1,0\n",
                             "plant,bee,fly\nrose,3,0\nlily,0,5\niris,2,7\n",
                             "who,E1,E2\n1,1,0\n2,0,1\n3,1,1\n4,1,0\n",
                             "[(1, 2), (2, 3), (3, 1)]\n",  // Printed Python
                             "edges = [(1, 2), (2, 3)]\n",
                             "((1, 2), (2, 3))\n",
                             "(1, 2),\n(2, 3)\n",
                             "[[1, 2], [2, 3], [3, 1]]\n",
                             "(lp0\nI1\na.",
                             "name,x,y\na,0,1\nb,2,3\nc,4,5\nd,6,7\n",  // Tables of agents
                             "id,name\n1,ada\n2,bo\n3,cy\n",
                             "1,ada\n2,bo\n3,cy\n",
                             "1 0.5 1.5\n2 2.5 3.5\n3 1.5 0.25\n4 2.25 1\n",
                             "1 ada\n2 bo\n3 cy\n#\n1 2\n2 3\n",
                             "20 1 2\n40 2 3\n60 3 4\n80 4 1\n"}) {
      CAPTURE(std::string(text));
      check_contains(outcome_of(text), {"f.txt", "source,target"});
    }
  }

  TEST_CASE("a foreign file is refused by its suffix or first bytes, unless the options say how to read it") {
    const ReadOptions ends_1_3{.source_column = "1", .target_column = "3"};
    const std::string listed = "source,target\n1,2\n2,3\n3,1\n";
    check_refusals({
        {"1\tpd\t2\n2\tpp\t3\n3\tin\t1\n", "not read", "source,target", "", ends_1_3, ring_of_numbers, "f.SIF.gz"},
        {"1 2\n2 3\n3 1\n", "adjacency", "source,target", "", {.format = Format::edges}, ring_of_numbers, "f.adjlist"},
        {"\x93NUMPY\x01", "NumPy", "savetxt", "0.0e+00 1.0e+00\n1.0e+00 0.0e+00\n", {}, "2,1,1\n1,2,1\n"},
        {"PK\x03\x04", "workbook", "CSV", listed, {}, ring_of_numbers},
        {"time;source;target;active\n0;1;2;1\n4;1;2;0\n", "log of changes", "network.csv", listed, {}, ring_of_numbers},
    });
    check_contains(outcome_of("# name: A\n# type: sparse matrix\n# nnz: 1\n1 2 3\n"), {"Octave", "save -v7"});
    CHECK(outcome_of("# name: A\n# type: matrix\n# rows: 3\n 0 1 0\n 1 0 1\n 0 1 0\n") == path_both_ways);
  }

  TEST_CASE("tables that only resemble other shapes are still links") {
    CHECK(outcome_of("# 1\n1 2\n# 2\n2 3\n# 3\n3 1\n") == ring_of_numbers);
    CHECK(outcome_of("1 2\n2 3\n#\n3 1\n") == ring_of_numbers);
    CHECK(outcome_of("3 3\n1 2\n2 3\n3 1\n", {}, "f.graph") == ring_of_numbers);
    CHECK(outcome_of("1 2 1 1400000000\n2 3 1 1400000001\n") == "1,2,1\n2,3,1\n");
    CHECK(outcome_of("1 2 3\n2 3 4\n3 4 1\n4 1 2\n") == "4,1,2\n1,2,3\n2,3,4\n3,4,1\n");
    CHECK(outcome_of("hub 1\nhub 2\n") == "hub,1,1\nhub,2,1\n");
    CHECK(outcome_of("DL AA 3\nAA DL 2\n") == "DL,AA,3\nAA,DL,2\n");
    CHECK(outcome_of("a b 1000000000\n") == "a,b,1000000000\n");
    CHECK(outcome_of("a b red\nb c red\nc a blue\n", {.ignore_weights = true}) == ring_of_letters);
  }

  TEST_CASE("under a header, the ends are taken by known names or by option, and never by position") {
    for (const char* text :
         {"dstNode,srcNode\nb,a\nc,b\na,c\n", "kind,end_station,start_station\nq,b,a\nq,c,b\nq,a,c\n",
          ",Unnamed: 0,node_a,node_b\n0,0,a,b\n1,1,b,c\n2,2,c,a\n", "Id,v,u\n5,b,a\n6,c,b\n7,a,c\n"}) {
      CAPTURE(std::string(text));
      CHECK(outcome_of(text) == ring_of_letters);
    }
    for (const auto& [listener, heard] : std::vector<std::pair<std::string, std::string>>{
             {"agent", "neighbor"}, {"i", "j"}, {"V1", "V2"}, {"Hörer", "Sprecher"}, {"target", "peer"}}) {
      const ReadOptions by_name{.source_column = heard, .target_column = listener};
      const std::string header = fmt::format("{},{}", listener, heard);
      check_refusals(
          {{header + "\n2,1\n3,2\n1,3\n", "f.txt:1", "--source-column", "", by_name, ring_of_numbers},
           {header + "\nb,a\nc,b\na,c\n", "f.txt:1", "--source-column", "", by_name, ring_of_letters},
           {header + ",remark\n2,1\n3,2\n1,3\n4,4\n3,3\n", "f.txt:1", "--source-column",
            header + ",remark\n2,1\n3,2\n1,3\n", by_name, ring_of_numbers},
           {"# " + header + "\n2,1\n3,2\n1,3\n", "f.txt:1", "--source-column", "", by_name, ring_of_numbers}});
    }
    for (const char* text :
         {"0,1\na,b\nb,c\nc,a\n", ",0,1\n0,1,2\n1,2,3\n2,3,4\n", "edge,i,j\n0,1,2\n1,2,3\n2,3,1\n3,3,3\n"})
      check_contains(outcome_of(text), {"f.txt:1", "--source-column"});
  }

  TEST_CASE("numbers under an unknown name are neither taken for weights nor left out, until an option says which") {
    for (const std::string name :
         {"rssi", "latency_ms", "cost", "distance [m]", "strength (dBm)", "time", "edge_id", "type"}) {
      const std::string text = "source,target," + name + "\n1,2,4\n2,3,5\n3,1,7\n";
      check_refusals({{text, "--weight-column", "--ignore-weights", "", {.ignore_weights = true}, ring_of_numbers}});
      CHECK(outcome_of(text, {.weight_column = name}) == "3,1,7\n1,2,4\n2,3,5\n");
    }
    for (const std::string cell : {"-60 dBm", "90%"})
      check_contains(outcome_of("source,target,signal\n1,2," + cell), {"'signal'", "--ignore-weights"});
    check_contains(outcome_of("1 2 {'rate': 2}\n", {.weight_column = "rat"}), {"no link has the attribute 'rat'"});
    CHECK(outcome_of("Source,Target,Id,Label\n1,2,4,a\n2,3,5,b\n3,1,7,9\n") == ring_of_numbers);
    for (const char* text : {"1 2 0\n2 3 1\n3 1 2\n3 3 3\n", "1 2 True\n2 3 False\n3 1 True\n1 1 True\n",
                             "1 2 1700000000123\n2 3 1700000000456\n3 1 1700000000789\n1 1 1700000000790\n"})
      check_refusals({{text, "column 3", "--ignore-weights", "", {.ignore_weights = true}, ring_of_numbers}});
  }

  TEST_CASE("a labelled matrix is read through its corner, totals and diagonal, or refused") {
    const ReadOptions by_source{.rows = Rows::sources};
    CHECK(outcome_of("from,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", by_source) == ring_of_letters);
    CHECK(outcome_of("name,a,b,c,Total\na,NA,1,0,1\nb,0,NA,1,1\nc,1,0,NA,1\n", by_source) == ring_of_letters);
    CHECK(outcome_of(",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\nSum,1,1,1\n", by_source) == ring_of_letters);
    for (const char* text : {"c,b,a,who\n0,1,0,a\n1,0,0,b\n0,0,1,c\n", ",A,B,C\na,0,1,0\nb,0,0,1\nc,1,0,0\n",
                             ",a,b,c,Remarks\na,0,1,0,new\nb,0,0,1,\nc,1,0,0,old\n"})
      CHECK(outcome_of(text, by_source) == ring_of_letters);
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
        {",a,b,c\na,0,NA,0\nb,1,0,0\nc,0,0,0\n", "'NA'", "plain one", ",a,b\na,0,1\nb,1,0\n", {}, "b,a,1\na,b,1\n"},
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
    for (const char* text :
         {"a,1,2\nb,3,4\n", "y,x,name\n2,1,a\n4,3,b\n", "Label,size,X,Y\na,9,1,2\nb,9,3,4\n",
          "node,lat [deg],lon [deg]\na,2,1\nb,4,3\n", ",x,y\nb,3,4\na,1,2\n", ",x,y\n0,1,2\n1,3,4\n"}) {
      read_positions(written(scratch / "p.csv", text), network);
      CHECK(network.positions == std::vector<Position>{{1, 2}, {3, 4}});
    }
    check_contains(
        refusal_of([&] { read_positions(written(scratch / "p.csv", "agent,east,north\na,1,2\nb,3,4\n"), network); }),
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
