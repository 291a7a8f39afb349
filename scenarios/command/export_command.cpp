#include <array>
#include <iostream>

#include "commands.hpp"
#include "runtime/analysis/export/export.hpp"

namespace lento {

ExitCode export_command(const ExportArguments& arguments) {
  const auto format = parse_choice<ExportFormat>(arguments.to, "--to", {});
  const bool is_network = format == ExportFormat::graphml || format == ExportFormat::dot;
  if (arguments.at && !is_network)
    throw InputError({"--at"}, arguments.to + " holds all times", "leave --at out, or export to graphml or dot");
  if (!arguments.out.empty()) require_free_file(arguments.out, arguments.force);
  constexpr std::array default_names{"run.mcap", "states-wide.csv", "selected.graphml", "selected.dot"};
  const std::filesystem::path path =
      arguments.out.empty() ? arguments.folder / default_names.at(static_cast<std::size_t>(format)) : arguments.out;

  const RunFolder run(arguments.folder);
  WholeFile file(path);
  switch (format) {
    case ExportFormat::mcap:
      export_mcap(run, file.stream());
      break;
    case ExportFormat::wide_csv:
      export_wide_csv(run, file.stream());
      break;
    case ExportFormat::graphml:
      export_graphml(run, arguments.at, file.stream());
      break;
    case ExportFormat::dot:
      export_dot(run, arguments.at, file.stream());
      break;
  }
  file.commit();
  if (std::filesystem::is_regular_file(path) && !std::filesystem::is_symlink(path))
    std::cout << "wrote " << path.string() << '\n';
  return ExitCode::done;
}

}  // namespace lento
