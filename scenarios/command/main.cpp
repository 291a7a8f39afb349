#include <functional>
#include <iostream>

#include <CLI/CLI.hpp>

#include "commands.hpp"

namespace lento {
namespace {

/// The subcommand that was chosen, ready to run.
using Action = std::function<ExitCode()>;

template <class Arguments>
struct Subcommand {
  template <class Command>
  Subcommand(CLI::App& program, Action& action, const std::string& name, const std::string& purpose,
             const std::string& examples, Command command)
      : app(*program.add_subcommand(name, purpose)) {
    app.footer("Examples:\n" + examples);
    app.callback([&action, command, kept = arguments] { action = [command, kept] { return command(*kept); }; });
  }

  CLI::App& app;
  std::shared_ptr<Arguments> arguments = std::make_shared<Arguments>();
};

void add_network_options(CLI::App& app, NetworkArguments& network) {
  const auto add = [&](const std::string& name, std::string& value, const std::string& help) {
    app.add_option(name, value, help)->group("Reading the network");
  };
  add("--format", network.format, "Overrule detection: edges, matrix, literal, mtx, mat, graphml, gml or json");
  add("--rows", network.rows, "What a matrix has in its rows: sources or listeners");
  add("--source-column", network.options.source_column, "By name, or by number from 1");
  add("--target-column", network.options.target_column, "The target listens to the source");
  add("--weight-column", network.options.weight_column, "Or the attribute, in GraphML, GML and NetworkX files");
  add("--variable", network.options.variable, "Which matrix of a .mat or .m file");
  app.add_flag("--ignore-weights", network.options.ignore_weights, "Give every link the weight 1")
      ->group("Reading the network");
  app.add_flag("--two-way", network.options.two_way, "Add the reverse of each link that lacks one")
      ->group("Reading the network");
  app.add_flag("--reverse", network.options.reverse, "Turn every link round")->group("Reading the network");
}

void add_leaders_option(CLI::App& app, std::vector<std::string>& leaders, const std::string& help) {
  app.add_option("--leaders", leaders, help)->allow_extra_args(false)->type_name("A,B");
}

void add_scenario_options(CLI::App& app, ScenarioArguments& scenario) {
  app.add_option("file", scenario.file, "A scenario, or a network file with --leaders")->required();
  add_leaders_option(app, scenario.leaders, "For a network file: the agents that hear the input 1");
  app.add_option("--set", scenario.settings, "Change a scenario key; repeat it for more")
      ->allow_extra_args(false)
      ->type_name("KEY=VALUE");
  add_network_options(app, scenario.network);
}

void add_tls_options(CLI::App& app, Credentials& credentials) {
  app.add_option("--tls-ca", credentials.authority, "The CA's certificate; TLS is required beyond loopback")
      ->group("Several machines");
  app.add_option("--tls-cert", credentials.certificate, "This machine's certificate")->group("Several machines");
  app.add_option("--tls-key", credentials.key, "Its key")->group("Several machines");
}

CLI::Validator count_range() { return CLI::Range(1U, 1024U).description(""); }

void add_run(CLI::App& program, Action& action) {
  const auto [app, arguments] =
      Subcommand<RunArguments>(program, action, "run", "Run a scenario or a network, and record it",
                               "  lento run scenarios/examples/leader_switching.yaml --out runs/first\n"
                               "  lento run links.csv --leaders 1,5 --set selection=tempo --set duration=500\n"
                               "  lento run big.yaml --processes 4",
                               run_command);
  add_scenario_options(app, arguments->scenario);
  RunOptions& options = arguments->options;
  app.add_option("--out", options.out, "The run folder; by default a new one under runs/");
  app.add_flag("--force", options.force, "Replace an earlier run in that folder; all other files stay");
  app.add_flag("--no-report", arguments->no_report, "Do not write report.html");
  app.add_option("--threads", options.threads, "In each process; by default all allowed cores are used")
      ->check(count_range());
  app.add_option("--processes", options.processes, "Spread the agents over local processes")->check(count_range());
  app.add_option("--listen", options.listen, "HOST:PORT at which workers join")->group("Several machines");
  app.add_option("--workers", options.workers, "How many to wait for")->check(count_range())->group("Several machines");
  add_tls_options(app, options.credentials);
}

void add_inspect(CLI::App& program, Action& action) {
  const auto [app, arguments] = Subcommand<InspectArguments>(
      program, action, "inspect", "Show how a network file is read, and who must lead",
      "  lento inspect links.csv --suggest-leaders 2\n  lento inspect laplacian.mat --rows listeners --json",
      inspect_command);
  app.add_option("file", arguments->file, "A network file")->required();
  app.add_flag("--json", arguments->json, "For programs");
  app.add_option("--suggest-leaders", arguments->suggest_leaders, "Name K agents that make the greatest lag small")
      ->type_name("K");
  add_network_options(app, arguments->network);
}

void add_report(CLI::App& program, Action& action) {
  const auto [app, arguments] = Subcommand<ReportArguments>(
      program, action, "report", "Draw a run, or compare several",
      "  lento report runs/first\n  lento report runs/probe runs/tempo --out compared.html", report_command);
  app.add_option("folders", arguments->folders, "Run folders, or the folder of a sweep")->required();
  app.add_option("--out", arguments->out, "The page; by default report.html or comparison.html in the first folder");
}

void add_export(CLI::App& program, Action& action) {
  const auto [app, arguments] = Subcommand<ExportArguments>(
      program, action, "export", "Convert a run for other tools",
      "  lento export runs/first --to mcap\n  lento export runs/first --to dot --at 49 --out selected.dot",
      export_command);
  app.add_option("folder", arguments->folder, "A run folder")->required();
  app.add_option("--to", arguments->to, "mcap, wide-csv, graphml or dot")->required();
  app.add_option("--at", arguments->at, "For graphml and dot: the time of the selected network; by default the end");
  app.add_option("--out", arguments->out, "The file; by default one in the run folder, which is replaced");
  app.add_flag("--force", arguments->force, "Overwrite the file that --out names, unless it is a run's log");
}

void add_sweep(CLI::App& program, Action& action) {
  const auto [app, arguments] = Subcommand<SweepArguments>(
      program, action, "sweep", "Run a scenario over seeds and values; repeat the command to resume",
      "  lento sweep radio.yaml --out runs/loss --seeds 1..10 --vary faults.loss=0,0.2,0.4 --vary "
      "selection=probe,eigenvector",
      sweep_command);
  add_scenario_options(app, arguments->scenario);
  app.add_option("--out", arguments->out, "The sweep's folder")->required();
  app.add_option("--seeds", arguments->seeds, "Such as 1..10 or 3,7; by default the scenario's");
  app.add_option("--vary", arguments->varied, "A key and its values; repeat it for every combination")
      ->allow_extra_args(false)
      ->type_name("KEY=A,B");
  app.add_option("--jobs", arguments->jobs, "Cases at a time; by default one a core")->check(count_range());
  app.add_flag("--force", arguments->force,
               "Use a folder that holds other files, and replace the cases of a scenario that has changed");
}

void add_infer(CLI::App& program, Action& action) {
  const auto [app, arguments] =
      Subcommand<InferArguments>(program, action, "infer", "Advise which links to keep, from recorded trajectories",
                                 "  lento infer links.csv recording.csv --leaders 1 --out advice.csv", infer_command);
  app.add_option("network", arguments->network_file, "A network file")->required();
  app.add_option("trajectories", arguments->trajectories,
                 "A table, long (time,agent,x0) or wide (time and a column an agent)")
      ->required();
  add_leaders_option(app, arguments->leaders, "The agents that heard the input; by default told from the data");
  app.add_option("--dynamics", arguments->dynamics,
                 "For the prediction: discrete or continuous; by default the one that fits the recording");
  app.add_option("--gain", arguments->gain, "The leaders' gain, for the prediction");
  app.add_option("--from", arguments->recording.from,
                 "Leave out earlier samples; leaders and input must be constant in the rest");
  app.add_option("--until", arguments->recording.until, "Leave out later samples");
  app.add_option("--time-column", arguments->recording.time_column, "The recording's column of times");
  app.add_option("--agent-column", arguments->recording.agent_column, "Its column of agents, in a long table");
  app.add_option("--state-columns", arguments->recording.state_columns,
                 "Its columns of states; in a wide table, those of each agent in turn")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("--out", arguments->out, "Write every link's estimate and advice as CSV");
  app.add_flag("--force", arguments->force, "Overwrite it, unless it is an input or a run's log");
  add_network_options(app, arguments->network);
}

void add_calibrate(CLI::App& program, Action& action) {
  const auto [app, arguments] = Subcommand<CalibrateArguments>(
      program, action, "calibrate", "Find the body of a robot's base, from a recording of rests and steps",
      "  lento calibrate steps.csv\n  lento calibrate plotjuggler.csv --command /tb1/cmd_vel --pose /tb1/odom",
      calibrate_command);
  app.add_option("file", arguments->file, "A table of time, command and x on a straight line, or PlotJuggler's export")
      ->required();
  app.add_option("--command", arguments->command_topic, "The topic of the commands, if the export has several");
  app.add_option("--pose", arguments->pose_topic, "The topic of the poses, if the export has several");
  app.add_flag("--json", arguments->json, "For programs");
}

void add_worker(CLI::App& program, Action& action) {
  const auto [app, arguments] =
      Subcommand<WorkerArguments>(program, action, "worker", "Host a part of a run that listens elsewhere",
                                  "  lento worker --join 127.0.0.1:4242\n  lento worker --join lab1:4242 --tls-ca "
                                  "ca.pem --tls-cert lab2.pem --tls-key lab2.key",
                                  worker_command);
  WorkerOptions& options = arguments->options;
  app.add_option("--join", options.join, "The supervisor's HOST:PORT")->required();
  app.add_option("--name", options.name, "For messages; by default host name and process id");
  app.add_option("--threads", options.threads, "By default one a core")->check(count_range());
  app.add_option("--wait", arguments->wait_seconds, "Seconds to wait for the supervisor")->capture_default_str();
  app.add_option("--listen", options.listen, "HOST:PORT for other workers; by default a free port")
      ->group("Several machines");
  app.add_flag("--local", arguments->local, "Started by --processes")->group("");
  add_tls_options(app, options.credentials);
}

ExitCode dispatch(int count, char** words) {
  CLI::App program("Lento runs leader-follower networks whose agents keep only their slower neighbors.", "lento");
  program.set_version_flag("--version", "lento " LENTO_VERSION);
  program.require_subcommand(0, 1);
  Action action;
  for (const auto add : {add_run, add_inspect, add_report, add_export, add_sweep, add_infer, add_calibrate, add_worker})
    add(program, action);
  program.footer(
      "Examples:\n  lento inspect links.csv\n  lento run links.csv --leaders 1\n  lento run scenario.yaml --out "
      "runs/first\n  lento run --help\n\n"
      "Exit codes: 0 done, 1 failed while running, 2 bad input, 130 interrupted.");
  try {
    program.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? ExitCode::done : ExitCode::bad_input;
  }
  if (action) return action();
  std::cerr << program.help();
  return ExitCode::bad_input;
}

}  // namespace
}  // namespace lento

int main(int count, char** words) {
  return lento::guarded_main([&] { return lento::dispatch(count, words); });
}
