#include <algorithm>
#include <array>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/edge_layout.hpp"
#include "runtime/network/formats/looks.hpp"
#include "runtime/network/formats/signatures.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

using namespace std::string_view_literals;

struct BinarySignature {
  const char* name;
  std::string_view bytes;
  std::size_t offset;
  const char* remedy;
};

constexpr const char* save_as_csv = "save the table as CSV";

constexpr std::array binary_signatures{
    BinarySignature{"a NumPy .npy file", "\x93NUMPY", 0,
                    "save it as text, with numpy.savetxt('a.txt', numpy.load(file))"},
    BinarySignature{"a Parquet file", "PAR1\x15", 0, save_as_csv},
    BinarySignature{"an HDF5 file", "\x89HDF", 0, "save it as CSV, or in Octave with save -v7"},
    BinarySignature{"in Octave's binary format", "Octave-1-", 0, "save it with save -v7"},
    BinarySignature{"an R data file", "RDX3\n", 0, "save it with write.csv"},
    BinarySignature{"an R data file", "X\n\0\0\0"sv, 0, "save it with write.csv"},
    BinarySignature{"a tar archive", "ustar\0"sv, 257, "unpack it with tar xf"},
    BinarySignature{"a tar archive", "ustar  \0"sv, 257, "unpack it with tar xf"},
    BinarySignature{"packed with bzip2", "1AY&SY", 4, "unpack it with bunzip2"},
    BinarySignature{"packed with xz", "\xFD\x37zXZ", 0, "unpack it with unxz"},
    BinarySignature{"packed with zstd", "\x28\xB5\x2F\xFD", 0, "unpack it with unzstd"}};

/// A format is known by its content, or else by one of its extensions.
struct TextSignature {
  const char* name;
  std::string_view extensions;  ///< Each ends with a space.
  bool (*shows_in)(const Looks&);
  const char* remedy;  ///< Null for one that is read.
  Format format = Format::automatic;
};

constexpr const char* one_link_a_line =
    "list one link a line under the header source,target, with --two-way if they go both ways";
constexpr const char* export_graphml = "export it as GraphML, or list its links under the header source,target";

// In order: the first that shows counts.
constexpr std::array text_signatures{
    TextSignature{"a printed Python list or dictionary", "", looks::printed_python,
                  "save one link a line, with networkx.write_edgelist"},
    TextSignature{"GEXF", ".gexf ", looks::gexf, "export it from Gephi as GraphML"},
    TextSignature{"GraphML", ".graphml ", looks::xml, nullptr, Format::graphml},
    TextSignature{"GML", ".gml ", looks::gml, nullptr, Format::gml},
    TextSignature{"JSON", ".json ", looks::json, nullptr, Format::json},
    TextSignature{"Pajek's format", ".paj ", looks::pajek, export_graphml},
    TextSignature{"Graphviz's DOT", ".dot .gv ", looks::dot, "convert it with gv2gml"},
    TextSignature{"UCINET's DL", "", looks::ucinet, export_graphml},
    TextSignature{"GDF", ".gdf ", looks::gdf,
                  "keep what is below edgedef>, under the header source,target, in a .csv file"},
    TextSignature{"LEDA's format", "", looks::leda, export_graphml},
    TextSignature{
        "TNTP", "", looks::tntp,
        "keep the rows below the ~ line, and use --format edges --ignore-weights, or --weight-column with a number"},
    TextSignature{"DIMACS", ".dimacs ", looks::dimacs,
                  "keep the a or e lines, and use --source-column 2 --target-column 3, with --weight-column 4 if there "
                  "are weights and --two-way for e lines"},
    TextSignature{"a MATPOWER case", "", looks::matpower,
                  "mpc.branch is a list of links: save its first two columns as a table, and use --two-way"},
    TextSignature{"Octave's text format", "", looks::octave, "save it with save -v7"},
    TextSignature{"MATLAB's sparse display", "", looks::sparse_display,
                  "save the matrix with save('network.mat', 'A')"},
    TextSignature{"a matrix literal", "", looks::literal, nullptr, Format::literal},
    TextSignature{"Matrix Market", ".mtx ", [](const Looks&) { return false; }, nullptr, Format::matrix_market}};

// These would pass for tables. Naming the columns or the format overrules them.
constexpr std::array table_signatures{
    TextSignature{"METIS's adjacency list", ".metis ", looks::metis, one_link_a_line},
    TextSignature{"LGL", ".lgl ", looks::lgl,
                  "write each # line's name before the lines below it, in a .txt file, and use --two-way"},
    TextSignature{"TGF", ".tgf ", looks::tgf, "keep the lines below the #, in a .txt file"},
    TextSignature{"a list of arrows, as in 1 -> 2", "", looks::arrows,
                  "replace each arrow with a comma, and use --two-way if they have no direction"},
    TextSignature{"SIF, with a relation between the two ends", ".sif ", looks::sif,
                  "with one target a line, use --source-column 1 --target-column 3"},
    TextSignature{"no square matrix, but an incidence or two-mode one", "", looks::incidence, one_link_a_line},
    TextSignature{"a two-mode matrix, with other labels for its rows than for its columns", "", looks::two_mode,
                  one_link_a_line},
    TextSignature{"an adjacency list with a column for each neighbor", "", looks::neighbor_columns, one_link_a_line},
    TextSignature{"an adjacency list with all neighbors in one cell", "", looks::neighbor_lists, one_link_a_line},
    TextSignature{"an adjacency list", ".adjlist ", looks::adjacency_list,
                  "save one link a line, as write_edgelist does, and use --two-way if they go both ways"},
    TextSignature{"an array with a link in each column", "", looks::link_columns,
                  "transpose it, so that each row is a link"},
    TextSignature{"a list of names that have spaces, with spaces between them too", "", looks::spaced_names,
                  "separate the names with commas, or quote them"}};

/// That of what is inside, for a .gz file.
std::string extension_of(const std::string& name) {
  const std::filesystem::path path = lowercase(name);
  return (path.extension() == ".gz" ? path.stem() : path).extension().string();
}

const TextSignature* find_by_content(std::span<const TextSignature> signatures, const Looks& file) {
  const auto found =
      std::find_if(signatures.begin(), signatures.end(), [&](const TextSignature& one) { return one.shows_in(file); });
  return found != signatures.end() ? &*found : nullptr;
}

const TextSignature* find_by_extension(std::span<const TextSignature> signatures, const std::string& extension) {
  const auto found = std::find_if(signatures.begin(), signatures.end(), [&](const TextSignature& one) {
    return !extension.empty() && one.extensions.find(extension + ' ') != std::string_view::npos;
  });
  return found != signatures.end() ? &*found : nullptr;
}

/// After such a header, names that look like the start of some other format are only names.
bool starts_with_edge_header(std::string_view opening) {
  const std::string_view line = take_line(opening);
  if (line.find_first_of("\"<{") != std::string_view::npos || line.size() > limits::name_bytes) return false;
  Row header;
  RowReader(line, ',', {}).next(header);
  return find_name(header.cells, Meaning::source) && find_name(header.cells, Meaning::target);
}

}  // namespace

bool detect_binary(const std::string& name, std::string_view bytes) {
  if (bytes.starts_with("MATLAB 5.0") || bytes.starts_with("MATLAB 7.")) return true;
  for (const std::string_view start : {"\x80\x02"sv, "\x80\x03"sv, "\x80\x04"sv, "\x80\x05"sv, "(lp0\n"sv, "(dp0\n"sv,
                                       "ccopy_reg\n"sv, "]q\0"sv, "}q\0"sv}) {
    if (bytes.starts_with(start))
      throw InputError({name}, "this is a Python pickle, which is not read",
                       "save the graph with networkx.write_graphml");
  }
  for (const BinarySignature& signature : binary_signatures) {
    if (bytes.substr(std::min(signature.offset, bytes.size())).starts_with(signature.bytes))
      throw InputError({name}, std::string("this is ") + signature.name + ", which is not read", signature.remedy);
  }
  // Version 4 has no header but starts with small binary integers. A text file may be called .mat too.
  return extension_of(name) == ".mat" && bytes.substr(0, 4).find("\0\0"sv) != std::string_view::npos &&
         !bytes.starts_with("\xFF\xFE");
}

Format detect_text(const TextFile& file, const ReadOptions& options, std::optional<Table>& table) {
  if (lowercase(trim(std::string_view(file.content).substr(0, 100))).starts_with("%%matrixmarket"))
    return Format::matrix_market;
  Looks looks(file.content);
  if (starts_with_edge_header(looks.opening)) return Format::automatic;
  const std::string extension = extension_of(file.name);
  const TextSignature* found = find_by_content(text_signatures, looks);
  if (found == nullptr) found = find_by_extension(text_signatures, extension);
  const bool names_columns = !options.source_column.empty() || !options.target_column.empty();
  if (found != nullptr && found->remedy == nullptr) return found->format;
  if (names_columns && (found == nullptr || !found->shows_in(looks))) return Format::automatic;
  std::string otherwise;
  if (found == nullptr) {
    if (count_named_ends(table.emplace(file), options) == 2) return Format::automatic;
    looks.take_rows(*table);
    found = find_by_extension(table_signatures, extension);
    if (found == nullptr) found = find_by_content(table_signatures, looks);
    if (found == nullptr) return Format::automatic;
    otherwise = "; if each row is one link after all, use --format edges";
  }
  throw InputError({file.name, looks.first_line},
                   std::string("this seems to be ") + found->name + ", which is not read", found->remedy + otherwise);
}

}  // namespace lento
