#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "runtime/analysis/sweep_table.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/base/text_file.hpp"
#include "runtime/log/csv_reader.hpp"
#include "runtime/log/files.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

std::string number_cell(const std::optional<double>& number) { return number ? fmt::format("{}", *number) : ""; }

std::string text_cell(std::string text) {
  std::replace(text.begin(), text.end(), '\n', ' ');
  return parse_number(text) ? text : csv_cell(text);
}

/// They come last, so that the columns of earlier releases keep their places.
std::string later_cells(const PhaseSummary& phase) {
  return fmt::format("{},{},{},{},{},", number_cell(phase.lag_full), number_cell(phase.lag_selected),
                     number_cell(phase.settling_limit), phase.link_changes_after_settling, phase.jammed.size());
}

double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

/// Nothing if the cases differ in it, or do not tell.
std::optional<Dynamics> common_unit(std::span<const SweepCase> cases) {
  std::optional<Dynamics> unit;
  for (const SweepCase& one : cases) {
    if (one.summary.status != Status::done) continue;
    if (!one.summary.unit_of_time || (unit && unit != one.summary.unit_of_time)) return std::nullopt;
    unit = one.summary.unit_of_time;
  }
  return unit;
}

/// Of `text` among those seen so far, which it joins if it is new.
std::size_t index_of(std::vector<std::string>& seen, const std::string& text) {
  const auto index = static_cast<std::size_t>(std::find(seen.begin(), seen.end(), text) - seen.begin());
  if (index == seen.size()) seen.push_back(text);
  return index;
}

/// Infinite for a phase that has not settled, so that a median counts the case as slow and does not skip it.
std::optional<double> settling_of(const Summary& summary, const PhaseSummary& phase) {
  const bool is_slow = summary.status == Status::done && phase.can_settle && !phase.settling_time;
  return is_slow ? HUGE_VAL : phase.settling_time;
}

std::vector<std::string> said_once(std::span<const SweepCase> cases, const auto& texts_of) {
  std::vector<std::string> texts;
  std::map<std::string, std::vector<std::string>> folders;  // By text.
  for (const SweepCase& one : cases) {
    for (const std::string& text : texts_of(one)) {
      std::vector<std::string>& concerned = folders[text];
      if (concerned.empty()) texts.push_back(text);
      if (concerned.empty() || concerned.back() != one.folder) concerned.push_back(one.folder);
    }
  }
  for (std::string& text : texts) {
    if (folders[text].size() < cases.size()) text = fmt::format("in {}, {}", list_some(folders[text], 1), text);
  }
  return texts;
}

}  // namespace

std::optional<double> total_settling(const Summary& summary) {
  if (summary.status != Status::done) return std::nullopt;
  double total = 0;
  for (const PhaseSummary& phase : summary.phases) {
    const std::optional<double> time = settling_of(summary, phase);
    if (!time) return std::nullopt;
    total += *time;
  }
  return total;
}

std::vector<std::string> sweep_notes(std::span<const SweepCase> cases) {
  // Every seed would repeat a note with figures of its own. By values and wording, this is the first case that has it.
  std::map<std::pair<std::vector<std::string>, std::string>, std::vector<std::string>> firsts;
  return said_once(cases, [&](const SweepCase& one) {
    std::vector<std::string> notes = one.notes;
    const std::vector<std::string> said = cautions(one.summary);
    for (const std::string& note : said) {
      std::string wording = note;
      std::erase_if(wording, is_digit);
      if (std::ranges::count(firsts.try_emplace({one.values, wording}, said).first->second, note) > 0)
        notes.push_back(note);
    }
    return notes;
  });
}

std::vector<std::string> sweep_warnings(std::span<const SweepCase> cases) {
  return said_once(cases, [](const SweepCase& one) { return one.summary.warnings; });
}

std::string sweep_csv(std::span<const std::string> keys, std::span<const SweepCase> cases) {
  std::string text;
  for (const std::string& key : keys) text += text_cell(key) + ',';
  text +=
      "seed,status,phase,at,links,links_kept,eigenvalue_full,eigenvalue_selected,settling_time,settling_estimate_full,"
      "final_error,held_back,without_evidence,cut_off,folder,failure,lag_full,lag_selected,settling_limit,"
      "link_changes_after_settling,jammed,closest_distance,peak_error,steady_deviation,messages_sent,messages_heard,"
      "bytes_sent\n";
  for (const SweepCase& one : cases) {
    const Summary& summary = one.summary;
    if (summary.status == Status::running) continue;
    for (std::size_t index = 0; index < std::max<std::size_t>(summary.phases.size(), 1); ++index) {
      for (const std::string& value : one.values) text += text_cell(value) + ',';
      text += fmt::format("{},{},", one.seed, name_of(summary.status));
      if (summary.phases.empty()) {
        text += ",,,,,,,,,,,,";
      } else {
        const PhaseSummary& phase = summary.phases[index];
        text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},", index, phase.at, summary.links, phase.links_kept,
                            number_cell(phase.eigenvalue_full), number_cell(phase.eigenvalue_selected),
                            number_cell(settling_of(summary, phase)), number_cell(phase.settling_estimate_full),
                            number_cell(phase.final_error), phase.held_back, phase.without_evidence, phase.cut_off);
      }
      text += fmt::format("{},{},", text_cell(one.folder), text_cell(summary.failure));
      text += summary.phases.empty() ? ",,,,," : later_cells(summary.phases[index]);
      const PhaseSummary phase = summary.phases.empty() ? PhaseSummary() : summary.phases[index];
      text += fmt::format("{},{},{},", number_cell(summary.closest_distance), number_cell(phase.peak_error),
                          number_cell(phase.steady_deviation));
      const std::optional<Traffic>& traffic = summary.traffic;
      text += traffic ? fmt::format("{},{},{}\n", traffic->messages_sent, traffic->messages_heard, traffic->bytes_sent)
                      : ",,\n";
    }
  }
  return text;
}

TextTable sweep_comparison(std::span<const std::string> keys, std::span<const SweepCase> cases) {
  TextTable table{{keys.begin(), keys.end()}};
  table[0].insert(table[0].end(), {"settled", "settling time", "lag", "links kept", "link changes once settled"});
  const auto is_failed = [](const SweepCase& one) { return one.summary.status == Status::failed; };
  for (auto first = cases.begin(); first != cases.end();) {
    const auto end =
        std::find_if(first, cases.end(), [&](const SweepCase& one) { return one.values != first->values; });
    std::vector<double> times;
    std::vector<double> lags;
    std::vector<double> links;
    std::vector<double> changes;
    for (const SweepCase& one : std::span(first, end)) {
      if (one.summary.status != Status::done || one.summary.phases.empty()) continue;
      if (const std::optional<double> time = total_settling(one.summary)) times.push_back(*time);
      const PhaseSummary& last = one.summary.phases.back();
      if (last.lag_selected) lags.push_back(*last.lag_selected);
      links.push_back(static_cast<double>(last.links_kept));
      if (last.settling_time) changes.push_back(static_cast<double>(last.link_changes_after_settling));
    }
    std::vector<std::string>& row = table.emplace_back(first->values);
    row.push_back(fmt::format("{} of {}",
                              std::count_if(times.begin(), times.end(), [](double time) { return time < HUGE_VAL; }),
                              end - first));
    if (const auto failed = std::count_if(first, end, is_failed); failed > 0)
      row.back() += fmt::format(", and {} failed", failed);
    const std::optional<Dynamics> unit = common_unit({first, end});
    for (const std::vector<double>* values : {&times, &lags, &links, &changes}) {
      if (values->empty()) {
        row.emplace_back("-");
      } else if (const double median = median_of(*values); median == HUGE_VAL) {
        row.emplace_back("not settled");
      } else {
        row.push_back(values == &times && unit ? time_text(median, *unit) : rounded(median, values == &lags ? 3 : 6));
      }
    }
    first = end;
  }
  return table;
}

SweepTable read_sweep_table(const std::filesystem::path& folder) {
  constexpr const char* remedy = "remove the table and run the sweep again, which resumes";
  CsvReader rows(folder / files::sweep);
  const std::optional<std::size_t> seed = rows.column("seed");
  const std::optional<std::size_t> place = rows.column("folder");
  if (!seed || !place) throw InputError(rows.place(), "this is no sweep's table", remedy);
  SweepTable table;
  for (std::size_t column = 0; column < *seed; ++column) table.keys.push_back(rows.header()[column]);
  while (rows.next()) {
    if (!table.cases.empty() && table.cases.back().folder == rows.text(*place)) continue;
    SweepCase& one = table.cases.emplace_back();
    for (std::size_t column = 0; column < *seed; ++column) one.values.emplace_back(rows.text(column));
    one.seed = parse_count(rows.text(*seed)).value_or(0);
    one.folder = rows.text(*place);
    one.summary.status = parse_choice<Status>(rows.text(*seed + 1), "status", rows.place());
    one.summary.failure = rows.text(*place + 1);
    // A sweep may remove the files of a case, so a row must not lead out of its folder.
    if (const std::filesystem::path path(one.folder); path.parent_path() != files::cases || path.filename() == "..")
      throw InputError(rows.place(), in_quotes(one.folder) + " is no folder of a case", remedy);
  }
  return table;
}

Summary read_case_summary(const std::filesystem::path& case_folder) {
  const std::filesystem::path file = case_folder / files::summary;
  return parse_summary(read_bytes(file, limits::network_file_bytes), {file.string()});
}

SweepTable merged(const SweepTable& earlier, const SweepTable& later) {
  SweepTable all;
  for (const SweepTable* table : {&earlier, &later}) {
    for (const std::string& key : table->keys) index_of(all.keys, key);
  }
  std::map<std::vector<std::string>, std::size_t> combinations;      // Numbered in the order in which they come.
  std::map<std::pair<std::size_t, std::uint64_t>, SweepCase> cases;  // By combination and seed.
  for (const SweepTable* table : {&earlier, &later}) {
    for (SweepCase one : table->cases) {
      if (one.summary.status == Status::running) continue;
      std::vector<std::string> values(all.keys.size());
      for (std::size_t key = 0; key < table->keys.size(); ++key)
        values[index_of(all.keys, table->keys[key])] = one.values[key];
      one.values = values;
      const std::pair place(combinations.emplace(values, combinations.size()).first->second, one.seed);
      cases[place] = std::move(one);
    }
  }
  for (auto& [place, one] : cases) all.cases.push_back(std::move(one));
  return all;
}

Chart sweep_chart(std::span<const std::string> keys, std::span<const SweepCase> cases) {
  constexpr std::size_t most_ticks = 10;
  std::vector<std::string> columns;
  std::vector<std::string> groups;
  std::map<std::size_t, std::map<std::size_t, std::vector<double>>> times;  // By group, then column.
  std::size_t settled = 0;
  for (const SweepCase& one : cases) {
    const std::size_t column = index_of(columns, keys.empty() ? std::to_string(one.seed) : one.values[0]);
    std::vector<std::string> others;
    for (std::size_t key = 1; key < keys.size(); ++key) others.push_back(keys[key] + '=' + one.values[key]);
    const std::size_t group = index_of(groups, list_some(others));
    if (const std::optional<double> time = total_settling(one.summary)) {
      times[group][column].push_back(*time);
      if (*time < HUGE_VAL) ++settled;
    }
  }

  Chart chart{fmt::format("Settling time: {} of {} cases settled", settled, cases.size()),
              {keys.empty() ? "seed" : keys[0], false, Range{-0.5, static_cast<double>(columns.size()) - 0.5}},
              {"rounds, or seconds if continuous"}};
  if (const std::optional<Dynamics> unit = common_unit(cases))
    chart.y.label = unit == Dynamics::continuous ? "seconds" : "rounds";
  if (const auto failed =
          std::ranges::count(cases, Status::failed, [](const SweepCase& one) { return one.summary.status; });
      failed > 0)
    chart.title += fmt::format(", {} failed", failed);
  for (std::size_t column = 0; column < columns.size(); column += (columns.size() - 1) / most_ticks + 1)
    chart.x.ticks.push_back({static_cast<double>(column), svg::shortened(columns[column], 14)});
  for (auto& [group, by_column] : times) {
    const char* color = svg::palette.at(group % svg::palette.size());
    Series medians{{},
                   color,
                   group % 2 == 0 ? Mark::line : Mark::dashed,
                   groups[group].empty() ? "median over seeds" : svg::shortened(groups[group], 60),
                   1.8};
    Series dots{{}, color, group % 2 == 0 ? Mark::dots : Mark::rings, "", 1, 0.6};
    for (auto& [column, values] : by_column) {
      const double x = static_cast<double>(column) +
                       0.16 * ((static_cast<double>(group) + 0.5) / static_cast<double>(groups.size()) - 0.5);
      const double median = median_of(values);
      medians.points.push_back({x, median < HUGE_VAL ? median : std::nan("")});  // NaN leaves a gap in the line.
      for (const double value : values) {
        if (value < HUGE_VAL) dots.points.push_back({x, value});
      }
    }
    chart.series.insert(chart.series.end(), {medians, dots});
  }
  const Range range = chart.data_range(&Position::y, true);
  chart.y.logarithmic = range.high > 8 * range.low;
  if (!chart.y.logarithmic) chart.y.range = Range{0, range.high};
  return chart;
}

}  // namespace lento
