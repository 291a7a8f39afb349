// Links, places, paths and recordings find their headers by the same code, so each way to write one is tried on all.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/infer/recording.hpp"
#include "runtime/network/read_places.hpp"
#include "runtime/scenario/path_file.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento::test {
namespace {

struct Style {
  const char* before;
  const char* between_names;
  const char* between_cells;
  bool has_remarks = false;  ///< A further column, which is empty in the first row.
};

using Cells = std::vector<std::string>;

std::string table_in(const Style& style, std::vector<Cells> rows) {
  std::string text = style.before;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if (style.has_remarks) rows[index].emplace_back(index == 0 ? "remark" : index == 2 ? "spare" : "");
    text += fmt::format("{}\n", fmt::join(rows[index], index == 0 ? style.between_names : style.between_cells));
  }
  return text;
}

TEST_SUITE("network") {
  TEST_CASE("a header is found behind a mark, with units, with another separator, and above empty cells") {
    const Scratch scratch;
    Network three = make_network({{"a", "b"}, {"b", "c"}});
    for (const Style& style :
         {Style{"", ",", ","}, Style{"# ", ",", ","}, Style{"%", ", ", " "}, Style{"", " ", "\t"}, Style{"", ";", ","},
          Style{"# Saved on Monday\n# ", " ", " "}, Style{"A title\n\n", ";", ";"}, Style{"", ",", ",", true}}) {
      CAPTURE(table_in(style, {{"one", "two"}, {"1", "2"}}));
      const auto file_of = [&](const std::vector<Cells>& rows) {
        return written(scratch / "t.txt", table_in(style, rows));
      };
      const Graph graph =
          read_network(file_of({{"weight [dB]", "to", "from"}, {"5", "b", "a"}, {"6", "c", "b"}, {"7", "a", "c"}}))
              .network.graph;
      CHECK((graph.agents() == 3 && graph.links()[0] == Link{2, 0, 7}));

      read_positions(file_of({{"y[m]", "robot", "x (cm)"}, {"1", "a", "200"}, {"3", "b", "400"}, {"5", "c", "600"}}),
                     three);
      CHECK(three.positions.at(2) == Position{6, 5});

      std::vector<std::string> notes;
      const Waypoint last =
          read_path(file_of({{"y", "x", "Time (ms)"}, {"1", "2", "0"}, {"3", "4", "500"}, {"5", "6", "2000"}}), {}, {},
                    notes)
              .back();
      CHECK((last.at == 2 && last.input == Value{6, 5}));

      const Recording recording = read_recording(
          file_of({{"t [ms]", "c", "b", "a"}, {"0", "1", "2", "3"}, {"500", "1", "2", "3"}, {"2000", "1", "2", "3"}}),
          three);
      CHECK((recording.span == 2 && recording.tracks.at(0).at(0).value == 3));
    }
  }

  TEST_CASE("places are read, refused or remarked on, but no column is guessed or left out unsaid") {
    const Scratch scratch;
    const Network three = make_network({{"1", "2"}, {"2", "3"}});
    std::vector<std::string> notes;
    const auto last_of = [&](const char* text) {
      notes.clear();
      const Eigen::VectorXd last =
          read_places(written(scratch / "p.csv", text), three, PlacesFor::moving, notes).col(2);
      return Value(last.begin(), last.end());
    };
    CHECK(last_of("x,y,yaw,remark\n0,0,0,a\n1,0,90,b\n2,3,180,c\n") == Value{2, 3});
    check_contains(notes.at(0), {"not used: 'yaw', 'remark'"});
    CHECK(last_of("id,x,y,alt_cm\n1,0,0,0\n2,1,0,0\n3,2,3,150\n") == Value{2, 3, 1.5});
    CHECK(last_of("name,x,y\n-,[mm],[mm]\n1,0,0\n2,1,0\n3,2000,3000\n") == Value{2, 3});
    CHECK(last_of("0.5 0 1\n1.5 0 1\n2.5 3 1\n") == Value{2.5, 3, 1});
    check_contains(notes.at(0), {"3 axes are read from column 1"});
    CHECK(last_of("uav,x,y\n3,2,3\n1,0,0\n2,1,0\n") == Value{2, 3});
    check_contains(notes.at(0), {"'uav'", "names"});
    for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
             {"id,gps_lat,gps_lon\n1,47,8\n2,47,9\n3,48,8\n", "geographic"},
             {"id,x,y\n,deg,deg\n1,47,8\n2,47,9\n3,48,8\n", "unit of column 2"},
             {"id,x0,y0,x1,y1\n1,0,0,1,1\n2,1,0,2,2\n3,2,0,3,3\n", "several points"},
             {"x,y,priority\n0,0,3\n1,0,1\n2,3,2\n", "'priority'"},
             {"rank,x,y\n3,0,0\n1,1,0\n2,2,3\n", "'rank'"},
             {"0 0 1\n1 0 1\n2 3 1\n", "column 1 is taken for the names"},
             {"robots:\n  - id: 1\n    at: [0, 0]\n", "YAML list"}}) {
      check_contains(refusal_of([&, table = text] { last_of(table); }), {cause});
    }
  }

  TEST_CASE("the same holds for paths and links") {
    const Scratch scratch;
    std::vector<std::string> notes;
    const auto last_of = [&](const char* text, const PathOptions& options = {}) {
      notes.clear();
      return read_path(written(scratch / "p.csv", text), {}, options, notes).back();
    };
    CHECK(last_of("stamp.sec,stamp.nanosec,x,y\n0,0,0,0\n1,500000000,1,1\n").at == 1.5);
    CHECK(notes.empty());
    CHECK(last_of("time,x,y\nms,m,m\n0,0,0\n500,1,1\n").at == 0.5);
    CHECK(last_of("0,0,0\n1,1,3.14\n", {.speed = 1}).input.size() == 3);
    check_contains(notes.at(0), {"no header", "third"});
    last_of("time,x,y,turn\n0,0,0,170\n1,1,1,-175\n2,2,2,175\n");
    CHECK(notes.size() == 1);
    check_contains(notes.at(0), {"p.csv:3", "jumps by 345"});
    check_contains(refusal_of([&] { last_of("t,x^0,x^1,y^0,y^1\n0,0,1,0,1\n"); }), {"polynomials"});
    check_contains(refusal_of([&] {
                     last_of("lat,lon\n48,11\n48,12\n", {.columns = {"lon", "lat"}, .speed = 1});
                   }),
                   {"geographic"});

    for (const char* text : {"giver,taker\nn1,n2\nn2,n3\nn3,n1\n", "pa,ja,jb\npb,jb,jc\npc,jc,ja\npd,jc,jd\n"})
      check_contains(refusal_of([&] { static_cast<void>(parse_network("l.csv", text)); }), {"--source-column"});
    check_contains(refusal_of([&] { static_cast<void>(parse_network("l.csv", "a,b\nb,a,c,c\nc,b,b\n")); }),
                   {"adjacency"});
    check_contains(parse_network("l.csv", "source,target,weight,delay\na,b,1,9\n").notes.at(0), {"not used: 'delay'"});
  }

  TEST_CASE("an agent that is twice in a table of places is refused") {
    const Scratch scratch;
    Network two = make_network({{"a", "b"}});
    check_contains(refusal_of([&] { read_positions(written(scratch / "p.csv", "a,0,0\nb,1,1\na,2,2\n"), two); }),
                   {"p.csv:3", "'a'", "line 1"});
  }
}

}  // namespace
}  // namespace lento::test
