#include <algorithm>
#include <map>

#include "runtime/table/table.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {

Table::Table(const TextFile& file) : Dialect(file.content, file.name), file_(&file) {
  sample_.reserve(sampled_rows);
  std::map<std::size_t, std::size_t> rows_of_width;
  Row row;
  for (RowReader reader = rows(); sample_.size() < sampled_rows && reader.next(row); row = {}) {
    // Later rows win a tie, since titles come first.
    const std::size_t width = row.cells.size();
    if (const std::size_t count = ++rows_of_width[width];
        count >= rows_of_width[usual_width_] && (width > 1 || usual_width_ <= 1))
      usual_width_ = width;
    sample_.push_back(std::move(row));
  }
  if (sample_.empty()) throw InputError({file.name}, "the file has no rows", "fill it, or name another");
  for (const Row& one : sample_)
    usual_columns_ = std::max(usual_columns_, one.cells.size() == usual_width_ ? one.columns : 0);
}

std::string_view Table::line(std::size_t number) const {
  std::string_view text = file_->content;
  for (; number > 1; --number) static_cast<void>(take_line(text));
  return take_line(text);
}

std::size_t Table::numbers_in_column(std::span<const Row> rows, std::size_t column) const {
  return static_cast<std::size_t>(
      std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return is_number(row.at(column)); }));
}

std::vector<Comment> Table::comments_above(std::size_t index) const {
  std::vector<Comment> comments;
  std::string_view text = file_->content;
  for (std::size_t line = 1; line < sample_[std::min(index, sample_.size() - 1)].line && comments.size() < sampled_rows;
       ++line) {
    const std::string_view comment = trim(take_line(text));
    if (is_comment(comment))
      comments.push_back({trim(comment.substr(std::min(comment.find_first_not_of("#%"), comment.size()))), line});
  }
  return comments;
}

}  // namespace lento
