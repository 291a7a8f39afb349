#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

/// Splits off a run of digits, without its leading zeros.
std::string_view take_digits(std::string_view& text) {
  const auto length = static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits.substr(std::min(digits.find_first_not_of('0'), length));
}

std::strong_ordering compare_digits(std::string_view left, std::string_view right) {
  return left.size() != right.size() ? left.size() <=> right.size() : left.compare(right) <=> 0;
}

std::strong_ordering compare_naturally(std::string_view left, std::string_view right) {
  while (!left.empty() && !right.empty()) {
    if (is_digit(left[0]) && is_digit(right[0])) {
      const auto order = compare_digits(take_digits(left), take_digits(right));
      if (std::is_neq(order)) return order;
    } else if (left[0] != right[0]) {
      return static_cast<unsigned char>(left[0]) <=> static_cast<unsigned char>(right[0]);
    } else {
      left.remove_prefix(1);
      right.remove_prefix(1);
    }
  }
  return left.size() <=> right.size();
}

bool starts_letter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

bool needs_formula_guard(std::string_view name) {
  name.remove_prefix(std::min(name.find_first_not_of('\''), name.size()));
  if (name.empty() || std::string_view("=+-@").find(name[0]) == std::string_view::npos) return false;
  return name[0] != '-' || !is_plain_integer(name.substr(1));
}

}  // namespace

std::string_view trim(std::string_view text) {
  const auto is_visible = [](char letter) { return letter > ' ' && letter < 0x7F; };
  if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) return text;
  constexpr std::array<std::string_view, 9> padding{" ",      "\t",     "\n",     "\r",    "\u00A0",
                                                    "\u202F", "\u3000", "\u200B", "\uFEFF"};
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view mark : padding) {
      if (text.starts_with(mark)) text.remove_prefix(mark.size());
      if (text.ends_with(mark)) text.remove_suffix(mark.size());
    }
  }
  return text;
}

std::size_t count_letters(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_letter));
}

std::string_view first_letters(std::string_view text, std::size_t count) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (starts_letter(text[at]) && count-- == 0) return text.substr(0, at);
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view typographic_minus = "\u2212";
  const bool negated = text.starts_with(typographic_minus);
  if (negated || text.starts_with('+')) {
    text.remove_prefix(negated ? typographic_minus.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error == std::errc::invalid_argument || end != last) return std::nullopt;
  // Too large or too small to hold: callers refuse it as they do an infinity.
  if (error == std::errc::result_out_of_range) return std::numeric_limits<double>::infinity();
  return negated ? -value : value;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  std::uint64_t value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc() || end != last) return std::nullopt;
  return value;
}

bool is_plain_integer(std::string_view text) {
  return !text.empty() && (text[0] != '0' || text.size() == 1) && std::all_of(text.begin(), text.end(), is_digit);
}

bool name_less(std::string_view left, std::string_view right) {
  const bool left_is_number = is_plain_integer(left);
  if (left_is_number != is_plain_integer(right)) return left_is_number;
  const auto order = left_is_number ? compare_digits(left, right) : compare_naturally(left, right);
  return std::is_neq(order) ? std::is_lt(order) : left < right;
}

bool starts_with_spreadsheet_error(std::string_view text) {
  constexpr std::array errors{"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"};
  return std::any_of(errors.begin(), errors.end(), [&](const char* error) { return text.starts_with(error); });
}

std::string csv_cell(std::string_view name) {
  std::string cell = needs_formula_guard(name) ? "'" : "";
  if (name.find_first_of(",;\"#%{|") == std::string_view::npos && !name.ends_with('\'')) return cell.append(name);
  for (const char letter : name) cell.append(letter == '"' ? 2 : 1, letter);
  return '"' + cell + '"';
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && needs_formula_guard(cell) ? cell.substr(1) : cell;
}

}  // namespace lento
