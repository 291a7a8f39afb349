#include "runtime/log/reader.hpp"
#include "runtime/network/write_network.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento::test {
namespace {

/// What every file in files/ holds.
constexpr const char* sample_links = "source,target,weight\n1,2,0.5\n3,2,2\n4,2,0.25\n2,3,1.5\n3,4,1\n";

std::filesystem::path sample_file(const std::string& name) { return in_source("tests/runtime/network/files") / name; }

ReadOptions options_for(const std::string& name) {
  if (name.find(".listeners.") != std::string::npos) return {.rows = Rows::listeners};
  return name.find(".sources.") != std::string::npos ? ReadOptions{.rows = Rows::sources} : ReadOptions();
}

std::string links_in(const std::string& text, const ReadOptions& options = {}) {
  const std::string csv = links_csv(parse_network("f.csv", text, options).network);
  return csv.substr(csv.find('\n') + 1);
}

std::string refusal_for(const std::string& text, const ReadOptions& options = {}) {
  return refusal_of([&] { static_cast<void>(parse_network("f.csv", text, options)); });
}

std::string notes_for(const std::string& text) { return list_some(parse_network("f.csv", text).notes); }

std::string replaced(std::string_view text, char old, std::string_view replacement) {
  std::string result;
  for (const char letter : text) result += letter == old ? replacement : std::string_view(&letter, 1);
  return result;
}

/// `text` is Latin-1.
std::string as_utf16(std::string_view text, bool little_endian) {
  std::string wide;
  for (const char letter : text) wide += little_endian ? std::string{letter, '\0'} : std::string{'\0', letter};
  return wide;
}

TEST_SUITE("network") {
  TEST_CASE("one network reads the same from every form and line end, whatever the file is called") {
    std::size_t files = 0;
    for (const auto& entry : std::filesystem::directory_iterator(sample_file(""))) {
      const std::string name = entry.path().filename().string();
      CAPTURE(name);
      ++files;
      CHECK(links_csv(read_network(entry.path(), options_for(name)).network) == sample_links);
      if (name.ends_with(".mat")) continue;
      const std::string text = decode_text(name, content_of(entry.path())).content;
      for (const std::string& saved :
           {"\xEF\xBB\xBF" + text, replaced(text, '\n', "\r"), replaced(text, '\n', "\r\n"),
            replaced(text, '\n', "\r\r\n"), replaced(text, '\n', "\n\n"), text.substr(0, text.size() - 1)}) {
        CHECK(links_csv(parse_network("misnamed.csv", saved, options_for(name)).network) == sample_links);
      }
    }
    CHECK(files >= 35);
  }

  TEST_CASE("text that is not UTF-8 is refused with its line, in every reader") {
    const std::string links = "source,target\na,b\n";
    for (const std::string& wide :
         {"\xFF\xFE" + as_utf16(links, true), "\xFE\xFF" + as_utf16(links, false), as_utf16(links, true)})
      check_contains(refusal_for(wide), {"f.csv:1:", "save it as UTF-8"});
    for (const char* text : {"source,target\r\nZo\xEB,b\r\n", "graph [\nnode [ id 1 label \"\xCC\xEE\" ] ]",
                             "<?xml version='1.0' encoding='KOI8-R'?>\n<graphml><graph><node id='\xF1'/>"})
      check_contains(refusal_for(text), {"f.csv:2:", "save it as UTF-8"});
    check_contains(refusal_of([] { static_cast<void>(parse_scenario("s.yaml", "seed: 1\nleaders: \xE4\n")); }),
                   {"s.yaml:2:", "0xE4", "save it as UTF-8"});

    const Scratch scratch;
    std::string places = "agent,x,y\n";
    for (int row = 0; row < 200'000; ++row) places += "other,0,0\n";  // The reader takes it in several chunks.
    Network pair = make_network({{"a", "b"}});
    check_contains(refusal_of([&] { read_positions(written(scratch / "p.csv", places + "\xE4,0,0\n"), pair); }),
                   {"p.csv:200002:", "save it as UTF-8"});
  }

  TEST_CASE("names stay the text that was typed, in any script") {
    CHECK(links_in("no,007\n1e3,東京\n007,\"a, \"\"b\"\"\"\n") == "no,007,1\n007,\"a, \"\"b\"\"\",1\n1e3,東京,1\n");
    CHECK(links_in("New York\tSan Jose\nSan Jose\tNew York\n") == "San Jose,New York,1\nNew York,San Jose,1\n");
    CHECK(links_in("source,target\n=\"007\",\xC2\xA0'b' \n") == "007,b,1\n");
    CHECK(links_in("source,target\n1.10,1.1\nNA,1.1\n") == "1.10,1.1,1\nNA,1.1,1\n");
    CHECK(links_in("source,target\n1e+05,2\n2.0E+00,100000\n") == "100000,2,1\n2,100000,1\n");
    check_contains(refusal_for("source,target\n1.0,2\n2,1\n"), {"f.csv:2", "'1.0' and '1' would be two agents"});
    for (const std::string missing : {"NaN", "NA", "null", "-"})
      check_contains(refusal_for("source,target\n1,2\n2," + missing), {"f.csv:3", "missing value"});
  }

  TEST_CASE("awkward names survive being saved, and never start a formula") {
    std::vector<NamedLink> links;
    for (const char* name : {"=1+1",  "+x",     "-x",       "@x",    "'=x",    "''=x",   "'x'",   "x'",   "a,b", "a;b",
                             "\"q\"", "#tag",   "%p",       "{x}",   "source", "target", "1 2 3", "-5",   "a|b", "[1",
                             "a=[1",  "graph[", "array([2", "1 # 2", "=\"x\"", "5 6",    "c;d;e", "c|d|e"}) {
      for (const NamedLink& earlier : links) {
        const std::string pair = links_csv(make_network({{earlier.source, name, 1}}));
        CHECK(links_csv(parse_network("saved.csv", pair).network) == pair);
      }
      links.push_back({name, "hub", 0.1});
    }
    links.push_back({"lonely", "lonely", 1});
    const Network network = make_network(links);
    CHECK(links_csv(parse_network("saved.csv", links_csv(network)).network) == links_csv(network));
    const Scratch scratch;
    CHECK(links_csv(read_stored_network(written(scratch / "n.csv", links_csv(network))).network) == links_csv(network));
    for (const std::string& name : network.names) {
      const std::string cell = csv_cell(name);
      CHECK((name == "-5" ||
             std::string_view("=+-@").find(cell.at(cell.starts_with('"') ? 1 : 0)) == std::string_view::npos));
    }
  }

  TEST_CASE("columns are found by name or by option") {
    const std::string table = "when,a,b,quality\n9,x,y,0.5\n8,y,z,2\n";
    CHECK(links_in(table, {.source_column = "A", .target_column = "3", .weight_column = "quality"}) ==
          "x,y,0.5\ny,z,2\n");
    CHECK(links_in("source,target,weight\nx,y,n/a\nx,y,2\n", {.ignore_weights = true, .two_way = true}) ==
          "y,x,1\nx,y,1\n");
    CHECK(links_in("Source,Target,Type\nx,y,Undirected\ny,z,Directed\n") == "y,x,1\nx,y,1\ny,z,1\n");
    CHECK(links_in("% sym unweighted\nx y\n") == "y,x,1\nx,y,1\n");
    CHECK(links_in("A title\n# to from\n1 2\n2 3\n3 4\n") == "2,1,1\n3,2,1\n4,3,1\n");
    check_contains(refusal_for("# to from\n1 2 0.5\n2 3 1\n3 1 1\n4 1 1\n"), {"f.csv:1", "names only some"});
    check_contains(notes_for("source,target,weight,delay\nx,y,1,9\n"), {"not used: 'delay'"});
    check_contains(refusal_for(table, {.source_column = "a", .target_column = "b", .weight_column = "qualty"}),
                   {"f.csv:1", "'quality'"});
  }

  TEST_CASE("a line that starts with a mark is a comment only if it cannot be a link") {
    CHECK(links_in("source,target\nx,y\n#y,x\n# z,x\n#see below, too\n\"#z\",x\n") == "\"#z\",x,1\nx,y,1\n");
    CHECK(links_in("1 2\n#7 1\n2 3\n3 1\n") == "3,1,1\n1,2,1\n2,3,1\n");
    for (const char* text : {"source,target\nx,y\n#tag,y\n", "source,target\nx,#y\n#y,z\n", "x y\ny x\n%z\tx\n"})
      check_contains(refusal_for(text), {"f.csv:3", "a comment or a link", "quote"});
  }

  TEST_CASE("the default output of pandas, R, NumPy, MATLAB and NetworkX gives the links that were saved") {
    const std::string path = "1,2,1\n2,3,1\n3,4,1\n";
    CHECK(links_in(",source,target\n0,1,2\n1,2,3\n2,3,4\n") == path);
    CHECK(links_in("\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 4\n") == path);
    CHECK(links_in("Lab links\n1 2 1\n2 3 1\n3 4 1\n4 4 1\n") == path);
    CHECK(links_in("1.0000000e+00 2.0000000e+00\n2.0000000e+00 3.0000000e+00\n3.0000000e+00 4.0000000e+00\n") == path);
    CHECK(links_in("follower,leader\n1,2\n") == "2,1,1\n");
    CHECK(links_in("# FromNodeId ToNodeId\n1 2\n2 1\n") == "2,1,1\n1,2,1\n");
    CHECK(links_in("Source,Target,Type\nx,y,Mutual\n") == "y,x,1\nx,y,1\n");
    CHECK(links_in("(0, 0) (0, 1) {}\n") == "\"(0, 0)\",\"(0, 1)\",1\n");
    CHECK(links_in("\"\",\"V1\",\"V2\"\n\"1\",FALSE,TRUE\n\"2\",TRUE,FALSE\n") == "2,1,1\n1,2,1\n");
  }

  TEST_CASE("a Laplacian is known despite rounding noise, and for a signed network too") {
    CHECK(links_in("1,-1,1e-17\n-1,2,-1\n1e-17,-1,1\n") == "2,1,1\n1,2,1\n3,2,1\n2,3,1\n");
    CHECK(links_in("L = [1 -1 0; -1 3 2; 0 2 2]") == "2,1,1\n1,2,1\n3,2,-2\n2,3,-2\n");
    CHECK(links_in("A = [1 -1 0; -1 0 2; 0 2 0]") == "2,1,-1\n1,2,-1\n3,2,2\n2,3,2\n");
  }

  TEST_CASE("a first line of counts is no link, and a first link is no count") {
    CHECK(links_in("3 3\n1 2\n2 3\n3 1\n") == "3,1,1\n1,2,1\n2,3,1\n");
    CHECK(links_in("1 2\n2 3\n3 1\n") == "3,1,1\n1,2,1\n2,3,1\n");
    check_contains(refusal_for("900 5000\n1 2 0.5\n2 3 1\n3 1 1\n"), {"f.csv:1", "claims 5000 links"});
    check_contains(refusal_for("9 3\n1 2\n2 3\n3 1\n"), {"f.csv:1", "could be a link, or the counts"});
  }

  TEST_CASE("numbers are read in either decimal style, and refused where they could be both") {
    for (const char* weight : {"1250,5", "1.250,5", "1,250.5", "1\u00A0250,5", "+1.2505E3"})
      CHECK(links_in(std::string("from;to;weight\na;b;") + weight) == "a,b,1250.5\n");
    CHECK(links_in("from;to;weight\na;b;\u22121,250") == "a,b,-1.25\n");
    check_contains(refusal_for("from,to,weight\na,b,\"1,250\"\n"), {"f.csv:2", "thousands or decimals"});
    check_contains(refusal_for("from;to;weight\na;b;0,5\nb;a;1.250\n"), {"f.csv:3", "thousands or decimals"});
    check_contains(refusal_for("from,to,weight\na,b,0,5\n"), {"f.csv:2", "column 4"});
  }

  TEST_CASE("a matrix is never given a direction or a meaning by guess") {
    check_contains(refusal_for("0,1,0,0\n0,0,1,0\n0,0,0,1\n1,0,0,0\n"),
                   {"row '4', column '1'", "--rows sources    agent '1' listens to agent '4'",
                    "--rows listeners  agent '4' listens to agent '1'"});
    check_contains(refusal_for("1,2,1\n2,3,1\n3,1,1\n"), {"matrix of 3 agents", "'1' → '2'", "--format edges"});
    CHECK(links_in("1,2,1\n2,3,1\n3,1,1\n", {.format = Format::edges}) == "3,1,1\n1,2,1\n2,3,1\n");
    CHECK(links_in("0 2 0\n2 0 0\n0 0 0\n") == "2,1,2\n1,2,2\n3,3,0\n");
    CHECK(links_in("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n") == "2,1,1\n1,2,1\n");
    CHECK(links_in("%%MatrixMarket matrix array real symmetric\n2 2\n0\n3\n0\n") == "2,1,3\n1,2,3\n");
    CHECK(links_in("A = [0 1; 0 0];\nB = [0 0; 4 0];\n", {.rows = Rows::sources, .variable = "B"}) == "2,1,4\n");
    for (const char* expression : {"A = [0 1; 0 0]';", "A = -[0 1; 0 0];", "A = [0 1; 0 0] * 2"})
      check_contains(refusal_for(expression, {.rows = Rows::sources}), {"expression"});
    check_contains(refusal_for(",1,2,3\n1,0,1,0\n2,0,0,1\n9,1,0,0\n", {.rows = Rows::sources}), {"f.csv:4", "'9'"});
    check_contains(refusal_for("0,1,0,0\n0,0,1,0\n0,0,0,1\n", {.rows = Rows::sources}), {"no square matrix"});
    check_contains(refusal_for("source,target\na,b\n", {.rows = Rows::listeners}), {"edge table"});
  }

  TEST_CASE("the paper's printed L_B is G7, and shows its leaders") {
    const LoadedNetwork loaded = parse_network("lb.m",
                                               "LB = [4 -1 0 -1 0 -1 0; -1 1 0 0 0 0 0; 0 -1 3 0 -1 -1 0; 0 0 -1 1 0 0 "
                                               "0; 0 0 -1 0 3 -1 0; 0 0 0 -1 0 2 -1; -1 0 0 0 0 0 1]",
                                               {.rows = Rows::listeners});
    CHECK(links_csv(loaded.network) == links_csv(paper::g7()));
    REQUIRE(loaded.leaders.size() == 2);
    CHECK(loaded.leaders[0].agent == "1");
    CHECK(loaded.leaders[1].agent == "5");
  }

  TEST_CASE("GraphML and GML keep isolated nodes and positions, and undirected edges go both ways") {
    CHECK(
        links_in(
            R"(<graphml><graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/></graph></graphml>)") ==
        "b,a,1\na,b,1\nc,c,0\n");
    CHECK(links_in("graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] ]") ==
          "2,1,1\n1,2,1\n3,3,0\n");
    for (const char* name : {"yed.graphml", "gephi-gml.txt"})
      CHECK(read_network(sample_file(name)).network.positions.at(3) == Position{30, 9});
  }

  TEST_CASE("damaged files are refused with their line and value") {
    struct Damage {
      std::string text;
      const char* place;
      const char* cause;
    };
    std::string deep_gml = "graph [\n";
    std::string deep_xml = "<graphml>";
    for (int depth = 0; depth < 5000; ++depth) deep_gml += "a [ ";
    for (int depth = 0; depth < 5000; ++depth) deep_xml += "<graph><node id=\"a\">";
    for (int depth = 0; depth < 5000; ++depth) deep_xml += "</node></graph>";
    for (const Damage& damage : std::vector<Damage>{
             {"", "f.csv:", "no rows"},
             {"source,target,weight\n1,2,1\n2,3,abc\n", "f.csv:3:", "'abc'"},
             {"a b 1\nb c inf\nc d 1\nd a 1\n", "f.csv:2:", "'inf'"},
             {"a b 1e999\n", "f.csv:1:", "'1e999'"},
             {"source,target\na,b\nc\n", "f.csv:3:", "lacks a target"},
             {"source,target\na,b\n#N/A,b\n", "f.csv:3:", "'#N/A'"},
             {"source,target\na,\"b\n", "f.csv:2:", "never closed"},
             {"source,target\nZo\xC3\xAB,b\nZo\xEB,c\n", "f.csv:3:", "not UTF-8"},
             {"\x1F\x8B\x08", "f.csv:", "gunzip"},
             {"source,target,weight\na,b,x\nb,c,y\n", "f.csv:2:", "'x'"},
             {"# Nodes: 9 Edges: 20\n1 2\n", "f.csv:", "claims 20"},
             {"% asym unweighted\n% 20 9 9\n1 2\n", "f.csv:", "claims 20"},
             {"9 20\n1 2\n2 3\n", "f.csv:1:", "claims 20"},
             {"New York Boston {}\n", "f.csv:1:", "quote names"},
             {"a;b;c\nb;c\nc;a\n", "f.csv:1:", "adjacency list"},
             {"1,2,0.5\n2,3,\n3,1,2\n4,1,1\n", "f.csv:2:", "weight is empty"},
             {"(2,1)  1\n(1,2)  1\n", "f.csv:", "names beside numbers"},
             {"A = [0 1; 0 0];\nA = A';\n", "f.csv:2:", "changes the matrix"},
             {"A = [0 1; 1 0]; A(1, 2) = 0;", "f.csv:1:", "changes the matrix"},
             {"*Vertices 2\n", "f.csv:", "Pajek"},
             {"% bip unweighted\n1 1\n", "f.csv:", "bipartite"},
             {"%%MatrixMarket matrix coordinate real general\n9000000 9000000 99000000\n1 2 1\n",
              "f.csv:2:", "claims 99000000"},
             {"%%MatrixMarket matrix array real general\n9000000 9000000\n1\n", "f.csv:2:", "claims"},
             {"%%MatrixMarket matrix coordinate real general\n99999999999 99999999999 0\n", "f.csv:2:", "10000000"},
             {"%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n", "f.csv:3:", "'3'"},
             {"A = [0 1\n1 0 1]", "f.csv:2:", "3 entries"},
             {"graph [\nnode [ id 1 ]\nedge [ source 1 target 7 ] ]", "f.csv:3:", "'7'"},
             {"graph [\nnode [ id 1 ]\n", "f.csv:1:", "never closed"},
             {"graph [\nnode [ id 1 label \"&#99999999;\" ] ]", "f.csv:2:", "UTF-8"},
             {"<graphml><graph>\n<node id=\"&#xD800;\"/></graph></graphml>", "f.csv:2:", "UTF-8"},
             {deep_gml, "f.csv:2:", "nested"},
             {deep_xml + "</graphml>", "f.csv:1:", "nested"},
             {"<graphml>\n<graph>\n</graphml>", "f.csv:3:", "XML"},
             {"<!DOCTYPE g [<!ENTITY x SYSTEM \"secret.txt\">]><graphml><graph><node id=\"&x;\"/></graph></graphml>",
              "f.csv:1:", "entities"}}) {
      check_contains(refusal_for(damage.text), {damage.place, damage.cause, "; "});
    }
  }

  TEST_CASE("a MAT-file that is cut short anywhere is refused or read right") {
    const Scratch scratch;
    for (const std::string name : {"dense.sources.mat", "sparse.listeners.mat", "version4.sources.mat",
                                   "problem.sources.mat", "nested.sources.mat"}) {
      const std::string whole = content_of(sample_file(name));
      for (std::size_t size = 0; size < whole.size(); size += 5) {
        CAPTURE(name);
        CAPTURE(size);
        std::string links = sample_links;
        refusal_of([&] {
          links =
              links_csv(read_network(written(scratch / "cut.mat", whole.substr(0, size)), options_for(name)).network);
        });
        CHECK(links == sample_links);
      }
    }
  }
}

}  // namespace
}  // namespace lento::test
