// Links, places, paths and recordings find their headers by the same code, so each way to write one is tried on all.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/infer/recording.hpp"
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

  TEST_CASE("an agent that is twice in a table of places is refused") {
    const Scratch scratch;
    Network two = make_network({{"a", "b"}});
    check_contains(refusal_of([&] { read_positions(written(scratch / "p.csv", "a,0,0\nb,1,1\na,2,2\n"), two); }),
                   {"p.csv:3", "'a'", "line 1"});
  }
}

}  // namespace
}  // namespace lento::test
