#include <cmath>
#include <cstdint>
#include <cstring>
#include <matio.h>
#include <memory>
#include <unistd.h>

#include <fmt/format.h>

#include "runtime/base/descriptor.hpp"
#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"

namespace lento {
namespace {

using MatFile = std::unique_ptr<mat_t, decltype(&Mat_Close)>;
using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

InputError damaged(const Place& place) {
  return {place, "the MAT-file is damaged or cut short", "save it again with save('network.mat', 'A')"};
}

template <class Number>
double element(const void* data, std::size_t index) {
  Number number{};
  std::memcpy(&number, static_cast<const char*>(data) + index * sizeof number, sizeof number);
  return static_cast<double>(number);
}

using ElementReader = double (*)(const void*, std::size_t);

ElementReader element_reader(matio_types type, const Place& place) {
  switch (type) {
    case MAT_T_DOUBLE:
      return element<double>;
    case MAT_T_SINGLE:
      return element<float>;
    case MAT_T_INT8:
      return element<std::int8_t>;
    case MAT_T_UINT8:
      return element<std::uint8_t>;
    case MAT_T_INT16:
      return element<std::int16_t>;
    case MAT_T_UINT16:
      return element<std::uint16_t>;
    case MAT_T_INT32:
      return element<std::int32_t>;
    case MAT_T_UINT32:
      return element<std::uint32_t>;
    case MAT_T_INT64:
      return element<std::int64_t>;
    case MAT_T_UINT64:
      return element<std::uint64_t>;
    default:
      throw damaged(place);
  }
}

bool is_square_matrix(const matvar_t& variable) {
  const bool is_numeric =
      variable.class_type >= MAT_C_SPARSE && variable.class_type <= MAT_C_UINT64 && variable.isComplex == 0;
  return is_numeric && variable.rank == 2 && variable.dims[0] == variable.dims[1] && variable.dims[0] > 1;
}

/// libmatio reads only files.
class TemporaryCopy {
 public:
  TemporaryCopy(std::string_view bytes, const Place& place) {
    std::error_code ignored;
    path = (std::filesystem::temp_directory_path(ignored) / "lento-XXXXXX").string();
    if (Descriptor file(mkstemp(path.data())); file.is_open()) {
      if (file.write_all(bytes) && file.close()) return;
      unlink(path.c_str());
    }
    throw InputError(place, "no temporary copy can be made to read it from", "set TMPDIR to a folder with room");
  }
  ~TemporaryCopy() { unlink(path.c_str()); }
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;

  std::string path;
};

struct MatCandidate {
  std::string name;  ///< As in Problem.A.
  matvar_t* top;     ///< The variable that holds it.
  std::vector<std::size_t> fields{};
  bool is_triples = false;

  [[nodiscard]] matvar_t* find() const {
    matvar_t* variable = top;
    for (const std::size_t field : fields)
      variable = variable != nullptr ? Mat_VarGetStructFieldByIndex(variable, field, 0) : nullptr;
    return variable;
  }
};

void collect_matrices(const MatCandidate& at, std::vector<MatCandidate>& found) {
  constexpr std::size_t deepest = 4;
  matvar_t* variable = at.find();
  if (variable == nullptr) return;
  if (is_square_matrix(*variable)) found.push_back(at);
  const bool is_one_struct =
      variable->class_type == MAT_C_STRUCT && variable->rank == 2 && variable->dims[0] == 1 && variable->dims[1] == 1;
  if (!is_one_struct || variable->data == nullptr || at.fields.size() == deepest) return;
  for (std::size_t field = 0; field < Mat_VarGetNumberOfFields(variable); ++field) {
    MatCandidate inner = at;
    inner.name += std::string(".") + Mat_VarGetStructFieldnames(variable)[field];
    inner.fields.push_back(field);
    collect_matrices(inner, found);
  }
}

/// Version 4 stores a sparse matrix as a table of row, column and value, whose last row has its size. libmatio would
/// allocate by that size unchecked, so this reads the table.
bool read_square_triples(mat_t* file, matvar_t& variable, std::size_t file_bytes, const Place& place) {
  if (variable.dims[1] != 3 || variable.dims[0] == 0) return false;
  variable.class_type = MAT_C_DOUBLE;
  if (3 * variable.dims[0] > file_bytes || Mat_VarReadDataAll(file, &variable) != 0 || variable.data == nullptr)
    throw damaged(place);
  return element<double>(variable.data, variable.dims[0] - 1) ==
         element<double>(variable.data, 2 * variable.dims[0] - 1);
}

MatrixEntries entries_of_triples(const matvar_t& variable, const Place& place) {
  const std::size_t rows = variable.dims[0];
  const auto whole = [&](std::size_t index, std::size_t most) {
    const double number = element<double>(variable.data, index);
    if (!(number >= 1 && number <= static_cast<double>(most)) || number != std::floor(number)) throw damaged(place);
    return static_cast<std::size_t>(number);
  };
  const std::size_t size = whole(rows - 1, std::numeric_limits<std::uint32_t>::max());
  MatrixEntries entries(place, size, size);
  for (std::size_t row = 0; row + 1 < rows; ++row)
    entries.add(whole(row, size) - 1, whole(rows + row, size) - 1, element<double>(variable.data, 2 * rows + row), 0);
  return entries;
}

MatCandidate choose_matrix(std::vector<MatCandidate> candidates, const Place& place, std::string wanted) {
  if (candidates.empty())
    throw InputError(place, "the file holds no real square matrix",
                     "save one; for a digraph G, that is A = adjacency(G, 'weighted')");
  std::vector<std::string> names;
  names.reserve(candidates.size());
  for (const MatCandidate& candidate : candidates) names.push_back(in_quotes(candidate.name));
  // The other matrices of a SuiteSparse problem only describe A.
  const auto is_of_problem = [](const MatCandidate& one) { return one.name.starts_with("Problem."); };
  if (wanted.empty() && candidates.size() > 1 && std::all_of(candidates.begin(), candidates.end(), is_of_problem))
    wanted = "Problem.A";
  if (!wanted.empty()) std::erase_if(candidates, [&](const MatCandidate& one) { return one.name != wanted; });
  if (candidates.empty() || (wanted.empty() && candidates.size() > 1))
    throw InputError(place, "the file's square matrices are " + list_some(names), "choose one with --variable");
  return candidates.back();
}

void add_sparse(const matvar_t& variable, const Place& place, MatrixEntries& entries) {
  const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
  const std::size_t size = variable.dims[0];
  if (sparse.njc != size + 1 || sparse.jc == nullptr) throw damaged(place);
  for (std::size_t column = 0; column < size; ++column) {
    for (std::size_t index = sparse.jc[column]; index < sparse.jc[column + 1]; ++index) {
      if (index >= sparse.nir || index >= sparse.ndata || sparse.ir == nullptr || sparse.data == nullptr ||
          sparse.ir[index] >= size)
        throw damaged(place);
      entries.add(sparse.ir[index], column, element_reader(variable.data_type, place)(sparse.data, index), 0);
    }
  }
}

void add_dense(const matvar_t& variable, const Place& place, MatrixEntries& entries) {
  const std::size_t size = variable.dims[0];
  const ElementReader read = element_reader(variable.data_type, place);
  if (variable.nbytes < size * size * Mat_SizeOf(variable.data_type)) throw damaged(place);
  for (std::size_t index = 0; index < size * size; ++index)
    entries.add(index % size, index / size, read(variable.data, index), 0);
}

/// libmatio notices neither that a version 5 file is cut short, nor that a checksum is wrong.
void require_whole_elements(std::string_view bytes, const Place& place) {
  constexpr std::size_t header_bytes = 128;
  constexpr std::size_t tag_bytes = 8;
  if (bytes.size() < header_bytes) throw damaged(place);
  const bool little_endian = bytes[header_bytes - 2] == 'I';
  const auto word_at = [&](std::size_t at) {
    std::size_t word = 0;
    for (std::size_t i = 0; i < 4; ++i)
      word = (word << 8U) | static_cast<unsigned char>(bytes[at + (little_endian ? 3 - i : i)]);
    return word;
  };
  for (bytes.remove_prefix(header_bytes); bytes.size() >= tag_bytes; bytes.remove_prefix(tag_bytes + word_at(4))) {
    if (tag_bytes + word_at(4) > bytes.size()) throw damaged(place);
    if (word_at(0) == MAT_T_COMPRESSED &&
        !is_whole_zlib_stream(bytes.substr(tag_bytes, word_at(4)), limits::network_file_bytes))
      throw damaged(place);
  }
}

MatrixEntries entries_of(mat_t* file, const MatCandidate& chosen, std::size_t file_bytes, const Place& place) {
  const std::size_t size = chosen.find()->dims[0];
  MatrixEntries entries(place, size, size);
  const bool is_sparse = chosen.find()->class_type == MAT_C_SPARSE;
  constexpr std::size_t best_deflate_ratio = 1032;
  const bool may_be_packed = chosen.top->compression != MAT_COMPRESSION_NONE || Mat_GetVersion(file) == MAT_FT_MAT73;
  const std::size_t stored = is_sparse ? size : size * size;
  if (stored > file_bytes * (may_be_packed ? best_deflate_ratio : 1) ||
      stored * sizeof(double) > limits::network_file_bytes) {
    throw InputError(place,
                     fmt::format("{} claims {} by {} entries, more than the file can hold or the limit allows",
                                 in_quotes(chosen.name), size, size),
                     "save it again, as a sparse matrix");
  }
  matvar_t* variable = chosen.find();
  if (Mat_VarReadDataAll(file, variable) != 0 || variable->data == nullptr) throw damaged(place);
  (is_sparse ? add_sparse : add_dense)(*variable, place, entries);
  return entries;
}

}  // namespace

LoadedNetwork read_mat_file(const std::string& name, std::string_view bytes, bool is_on_disk,
                            const ReadOptions& options) {
  const Place place{name};
  std::optional<TemporaryCopy> copy;
  // libmatio and HDF5 would print their errors, and return only that there are no variables.
  thread_local bool has_complained = false;
  has_complained = false;
  Mat_LogInitFunc("lento", [](int /*level*/, auto* /*message*/) { has_complained = true; });
  const MatFile file(Mat_Open((is_on_disk ? name : copy.emplace(bytes, place).path).c_str(), MAT_ACC_RDONLY),
                     Mat_Close);
  if (!file) throw damaged(place);
  const mat_ft version = Mat_GetVersion(file.get());
  if (version == MAT_FT_MAT5) require_whole_elements(bytes, place);

  std::vector<MatVariable> variables;
  std::vector<MatCandidate> candidates;
  while (MatVariable variable{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
    if (variable->name == nullptr) continue;
    if (version != MAT_FT_MAT4 || variable->class_type != MAT_C_SPARSE) {
      collect_matrices({variable->name, variable.get()}, candidates);
    } else if (read_square_triples(file.get(), *variable, bytes.size(), place)) {
      candidates.push_back({variable->name, variable.get(), {}, true});
    }
    variables.push_back(std::move(variable));
  }
  if (has_complained && candidates.empty()) throw damaged(place);
  const MatCandidate chosen = choose_matrix(std::move(candidates), place, options.variable);
  MatrixEntries entries =
      chosen.is_triples ? entries_of_triples(*chosen.top, place) : entries_of(file.get(), chosen, bytes.size(), place);
  return std::move(entries).to_network("MAT-file variable " + in_quotes(chosen.name), options);
}

}  // namespace lento
