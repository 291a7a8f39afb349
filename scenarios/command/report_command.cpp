#include <iostream>

#include "commands.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento {

ExitCode report_command(const ReportArguments& arguments) {
  const std::vector<std::filesystem::path>& folders = arguments.folders;
  const std::filesystem::path page =
      folders.size() == 1 ? write_report(folders[0], arguments.out) : write_comparison(folders, arguments.out);
  std::cout << "report: " << page.string() << '\n';
  return ExitCode::done;
}

}  // namespace lento
