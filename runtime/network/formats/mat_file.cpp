#include <cstdint>
#include <cstring>
#include <matio.h>
#include <memory>

#include <fmt/format.h>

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
  return is_numeric && variable.name != nullptr && variable.rank == 2 && variable.dims[0] == variable.dims[1] &&
         variable.dims[0] > 1;
}

/// Reads only the variables' headers.
MatVariable choose_variable(mat_t* file, const Place& place, const std::string& wanted) {
  MatVariable chosen(nullptr, Mat_VarFree);
  std::vector<std::string> names;
  while (MatVariable variable{Mat_VarReadNextInfo(file), Mat_VarFree}) {
    if (!is_square_matrix(*variable)) continue;
    names.push_back(in_quotes(variable->name));
    if (wanted.empty() || wanted == variable->name) chosen = std::move(variable);
  }
  if (names.empty())
    throw InputError(place, "the file holds no real square matrix",
                     "save one; for a digraph G, that is A = adjacency(G, 'weighted')");
  if (!chosen || (wanted.empty() && names.size() > 1))
    throw InputError(place, "the file's square matrices are " + list_some(names), "choose one with --variable");
  return chosen;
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

/// libmatio reads a version 5 file that is cut short without complaint, and leaves the rest of the matrix unset.
void require_whole_elements(const std::filesystem::path& path, const Place& place) {
  constexpr std::size_t header_bytes = 128;
  constexpr std::size_t tag_bytes = 8;
  const std::string bytes = read_bytes(path, limits::network_file_bytes);
  if (bytes.size() < header_bytes) throw damaged(place);
  const bool little_endian = bytes[header_bytes - 2] == 'I';
  std::size_t at = header_bytes;
  while (at + tag_bytes <= bytes.size()) {
    std::size_t length = 0;
    for (std::size_t i = 0; i < 4; ++i)
      length = (length << 8U) | static_cast<unsigned char>(bytes[at + (little_endian ? 7 - i : 4 + i)]);
    at += tag_bytes + length;
  }
  if (at > bytes.size()) throw damaged(place);
}

}  // namespace

LoadedNetwork read_mat_file(const std::filesystem::path& path, const ReadOptions& options) {
  const Place place{path.string()};
  std::error_code error;
  const std::uintmax_t file_bytes = std::filesystem::file_size(path, error);
  if (error) throw InputError(place, error.message(), "check the path");
  const MatFile file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  if (!file) throw damaged(place);
  if (Mat_GetVersion(file.get()) == MAT_FT_MAT5) require_whole_elements(path, place);

  const MatVariable variable = choose_variable(file.get(), place, options.variable);
  const std::size_t size = variable->dims[0];
  MatrixEntries entries(place, size, size);
  const bool is_sparse = variable->class_type == MAT_C_SPARSE;
  constexpr std::size_t best_deflate_ratio = 1032;
  const bool may_be_packed =
      variable->compression != MAT_COMPRESSION_NONE || Mat_GetVersion(file.get()) == MAT_FT_MAT73;
  const std::size_t stored = is_sparse ? size : size * size;
  if (stored > file_bytes * (may_be_packed ? best_deflate_ratio : 1) ||
      stored * sizeof(double) > limits::network_file_bytes) {
    throw InputError(place,
                     fmt::format("{} claims {} by {} entries, more than the file can hold or the limit allows",
                                 in_quotes(variable->name), size, size),
                     "save it again, as a sparse matrix");
  }
  if (Mat_VarReadDataAll(file.get(), variable.get()) != 0 || variable->data == nullptr) throw damaged(place);
  if (is_sparse) {
    add_sparse(*variable, place, entries);
  } else {
    add_dense(*variable, place, entries);
  }
  return std::move(entries).to_network("MAT-file variable " + in_quotes(variable->name), options);
}

}  // namespace lento
