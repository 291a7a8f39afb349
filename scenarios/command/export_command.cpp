#include <iostream>

#include "commands.hpp"
#include "runtime/analysis/export/export.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/ownership.hpp"

namespace lento {

ExitCode export_command(const ExportArguments& arguments) {
  const auto format = parse_choice<ExportFormat>(arguments.to, "--to", {});
  const bool is_network = format == ExportFormat::graphml || format == ExportFormat::dot;
  if (arguments.at && !is_network)
    throw InputError({"--at"}, arguments.to + " holds all times", "leave --at out, or export to graphml or dot");
  const std::filesystem::path path =
      arguments.out.empty() ? arguments.folder / files::exports.at(static_cast<std::size_t>(format)) : arguments.out;
  require_replaceable(path, arguments.out.empty() ? FileKind::exported : FileKind::named);
  if (!arguments.out.empty()) require_free_file(path, arguments.force);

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
