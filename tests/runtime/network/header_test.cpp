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
    for (const Style& style : {Style{"", ",", ","}, Style{"# ", ",", ","}, Style{"%", ", ", " "}, Style{"", " ", "\t"},
                               Style{"", ", ", " "}, Style{"", ";", ","}, Style{"# Saved on Monday\n# ", " ", " "},
                               Style{"A title\n\n", ";", ";"}, Style{"", ",", ",", true}}) {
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

  TEST_CASE("places are taken by their columns' names, and without a header only where there is one reading") {
    const Scratch scratch;
    const Network three = make_network({{"1", "2"}, {"2", "3"}});
    std::vector<std::string> notes;
    const auto last_of = [&](const char* text, std::size_t input_axes = 1) {
      notes.clear();
      const Eigen::VectorXd last =
          read_places(written(scratch / "p.csv", text), three, PlacesFor::moving, notes, input_axes).col(2);
      return Value(last.begin(), last.end());
    };
    CHECK(last_of("x,y,yaw,remark\n0,0,0,a\n1,0,90,b\n2,3,180,c\n") == Value{2, 3});
    check_contains(notes.at(0), {"not used: 'yaw', 'remark'"});
    CHECK(last_of("id,x,y,alt_cm\n1,0,0,0\n2,1,0,0\n3,2,3,150\n") == Value{2, 3, 1.5});
    CHECK(last_of("name,x,y\n-,[mm],[mm]\n1,0,0\n2,1,0\n3,2000,3000\n") == Value{2, 3});
    CHECK(last_of("3 2 3\n1 0 0\n2 1 0\n") == Value{2, 3});
    CHECK(last_of("1 0\n2 0\n3 4\n", 2) == Value{3, 4});
    CHECK(last_of("0.5 0 1\n1.5 0 1\n2.5 3 1\n", 3) == Value{2.5, 3, 1});
    CHECK(last_of("3 2 3 1\n1 0 0 1\n2 1 0 1\n", 3) == Value{2, 3, 1});
    for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
             {"id,gps_lat,gps_lon\n1,47,8\n2,47,9\n3,48,8\n", "geographic"},
             {"id,x,y\n,deg,deg\n1,47,8\n2,47,9\n3,48,8\n", "'deg' is not a known unit"},
             {"id,x0,y0,x1,y1\n1,0,0,1,1\n2,1,0,2,2\n3,2,0,3,3\n", "several points"},
             {"x,y,priority\n0,0,3\n1,0,1\n2,3,2\n", "'priority'"},
             {"uav,x,y\n3,2,3\n1,0,0\n2,1,0\n", "call it agent"},
             {"agent,north,east\n3,2,3\n1,0,0\n2,1,0\n", "no columns x and y"},
             {"0 0 1\n1 0 1\n2 3 1\n", "column 1 is taken for the names"},
             {"1 0.5\n2 0.7\n3 0.1\n", "without a header"},
             {"1 0 0 90\n2 1 0 90\n3 2 3 90\n", "without a header"}}) {
      check_contains(refusal_of([&, table = text] { last_of(table); }), {cause});
    }
  }

  TEST_CASE("a unit is converted if it is known and fits its column, and refused otherwise") {
    const Scratch scratch;
    std::vector<std::string> notes;
    const auto last_of = [&](const std::string& header) {
      return read_path(written(scratch / "p.csv", header + "\n0,0,0\n2000,1,1\n"), {}, {}, notes).back();
    };
    CHECK(last_of("timestamp_ms,x,y").at == 2);
    CHECK(last_of("timestamp [s],x,y").at == 2000);
    CHECK(last_of("time,x,y").at == 2000);
    CHECK(last_of("time,x,y\nms,m,m").at == 2);
    CHECK(last_of("time,x (in meters),y_cm").input == Value{1, 0.01});
    CHECK(notes.empty());
    for (const char* header :
         {"time,x [in],y", "time (m),x,y", "time [ticks],x,y", "time,x,y_deg", "time,x,turn [gon]", "time,x,y\ns,m,yd"})
      check_contains(refusal_of([&] { last_of(header); }), {"p.csv:1", "not a known unit", "as in '"});
    for (const char* header : {"timestamp,x,y", "header.stamp,x,y"})
      check_contains(refusal_of([&] { last_of(header); }), {"p.csv:1", "has no unit", "stamp_us"});
  }

  TEST_CASE("seconds and nanoseconds in two columns are one time") {
    const Scratch scratch;
    std::vector<std::string> notes;
    const auto last_of = [&](const std::string& text) {
      return read_path(written(scratch / "p.csv", text), {}, {.times = PathTimes::phase}, notes).back();
    };
    for (const std::string names :
         {"sec,nanosec", "secs,nsecs", "stamp.sec,stamp.nanosec", "header.stamp.secs,header.stamp.nsecs"})
      CHECK(last_of(names + ",x,y\n1700000000,0,0,0\n1700000001,500000000,1,1\n").at == 1.5);
    CHECK(notes.empty());
    CHECK(last_of("time,latency_nanos,x,y\n0,0,0,0\n1,500000000,1,1\n").at == 1);
    check_contains(refusal_of([&] { last_of("time,nanosec,x,y\n0,0,0,0\n1.5,500000000,1,1\n"); }),
                   {"p.csv:3", "one column"});
    check_contains(refusal_of([&] { last_of("sec,x,y\n0,0,0\n0,1,0\n0,2,0\n1,3,0\n"); }), {"p.csv:4", "same time"});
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
