#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "runtime/base/text_file.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/foreign_files.hpp"
#include "runtime/table/rows.hpp"

namespace lento {
namespace {

struct ForeignFormat {
  const char* name;
  std::string_view suffixes;
  std::array<std::string_view, 3> first_bytes;  ///< As `opening_of` gives them.
  const char* remedy;
};

constexpr const char* unpack_it = "unpack it";
constexpr const char* save_as_csv = "save it as CSV, in UTF-8";
constexpr const char* list_its_links =
    "export it as GraphML, or list one link a line under the header source,target,weight in a .csv file";

// Binary formats are here for a better remedy than "save it as UTF-8", and text formats since they can pass for links.
constexpr std::array foreign_formats{
    ForeignFormat{"a workbook", ".xlsx .xls .ods", {"\xD0\xCF\x11\xE0"}, save_as_csv},
    ForeignFormat{"a zip archive or a workbook", "", {"pk\x03\x04"}, "unpack it, or save the sheet as CSV"},
    ForeignFormat{"an archive", ".tar .tgz .bz2 .xz .zst .7z", {}, unpack_it},
    ForeignFormat{"a NumPy file", ".npy .npz", {"\x93numpy"}, "save it as text, with numpy.savetxt"},
    ForeignFormat{"a Python pickle", ".pkl .pickle .gpickle", {"\x80\x04", "\x80\x05", "(lp0\n"}, list_its_links},
    ForeignFormat{"binary data", ".parquet .feather .h5 .hdf5 .rds .rda .rdata", {"par1\x15", "\x89hdf"}, save_as_csv},
    ForeignFormat{"a YAML file", ".yaml .yml", {}, "write its values into the scenario, or save them as CSV"},
    ForeignFormat{"Pajek's format", ".paj", {"*vertices", "*network"}, list_its_links},
    ForeignFormat{"Graphviz's DOT", ".dot .gv", {}, "convert it with gv2gml"},
    ForeignFormat{"UCINET's DL", ".dl", {"dl n=", "dl n =", "dl\n"}, list_its_links},
    ForeignFormat{"a MATPOWER case", "", {"function mpc"}, list_its_links},
    ForeignFormat{"TNTP", "", {"<number of"}, list_its_links},
    ForeignFormat{"an adjacency list", ".adjlist .metis .lgl", {}, list_its_links},
    ForeignFormat{"another tool's graph",
                  ".gexf .gdf .sif .tgf .gr .dimacs",
                  {"nodedef>", "edgedef>", "leda.graph"},
                  list_its_links}};

}  // namespace

std::string suffix_of(const std::string& name) {
  const std::filesystem::path path = lowercase(name);
  return (path.extension() == ".gz" ? path.stem() : path).extension().string();
}

std::string opening_of(std::string_view text) {
  constexpr std::size_t enough_bytes = 4096;
  std::string opening;
  while (!text.empty() && opening.size() < enough_bytes) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !is_comment(line)) opening.append(line.substr(0, enough_bytes)).push_back('\n');
  }
  return lowercase(opening);
}

void refuse_foreign_file(const std::string& name, std::string_view bytes) {
  const std::string suffix = suffix_of(name);
  const std::string opening = opening_of(bytes);
  const auto opens_it = [&](std::string_view start) { return !start.empty() && opening.starts_with(start); };
  for (const ForeignFormat& format : foreign_formats) {
    if (is_one_of(suffix, format.suffixes) || std::ranges::any_of(format.first_bytes, opens_it))
      throw InputError({name}, fmt::format("this is {}, which is not read", format.name), format.remedy);
  }
}

}  // namespace lento
