#include "use.hpp"

// See use.hpp.
#include <lento/runtime/actors/cluster/credentials.hpp>
const bool credentials_used = use([] {
  const Credentials files{"a", "c", "k"};
  expect(files.given() && files.authority == "a" && files.certificate == "c" && files.key == "k");
});

#include <lento/runtime/actors/observer.hpp>
const bool observer_used = use([] {
  const Observer observer{[](double, std::span<const double>) {}, [](double, const Link&, bool) {}, {}};
  expect(observer.on_states && observer.on_link && !observer.on_event);
});

#include <lento/runtime/actors/run.hpp>
const bool run_used = use([] {
  const RunOptions options{"run", true, 1, Observer{}, 1, "program", 0, "", Credentials{}, nullptr};
  expect(options.out == "run" && options.force && options.threads == 1 && !options.observer.on_event);
  expect(options.processes == 1 && options.worker_program == "program" && options.workers == 0);
  expect(options.listen.empty() && !options.credentials.given() && !options.on_notice);
  const Scenario scenario{
      .network = make_network({{"a", "b"}}), .leaders = {{.agents = {"a"}, .input = {1}}}, .duration = 50};
  expect(run(scenario).status == Status::done && run(scenario, options).end_time == 50);
  Run running(scenario);
  running.switch_leaders({.agents = {"a"}, .input = {2}});
  running.set_input({3});
  expect(running.wait_for(std::chrono::seconds(60)) && running.time() == 50 && running.network().names.size() == 2);
  expect(running.stop([] { return false; }).agents == running.stop().agents);
});

#include <lento/runtime/actors/worker.hpp>
const bool worker_used = use([] {
  const WorkerOptions options{"no port", "l", "n", Credentials{}, 1, std::chrono::seconds(2), nullptr, nullptr};
  expect(options.join == "no port" && options.listen + options.name == "ln" && !options.credentials.given());
  expect(options.threads == 1 && options.patience.count() == 2 && !options.interrupted && !options.on_notice);
  expect(throws<std::exception>([&] { run_worker(options); }));
});

#include <lento/runtime/analysis/report/report.hpp>
const bool report_used = use([] {
  const std::filesystem::path folder = "run";  // From above.
  expect(write_report(folder) == "run/report.html" && write_report(folder, "a.html") == "a.html");
  expect(write_comparison({&folder, 1}) == "run/comparison.html" && write_comparison({&folder, 1}, "b") == "b");
});

#include <lento/runtime/analysis/wording.hpp>
const bool wording_used = use([] {
  expect(grouped(1000) == "1,000" && to_digits(123, 2) == 120 && rounded(1234) == "1,230" && rounded(12, 1) == "10");
  expect(time_text(2, Dynamics::discrete) == "2 rounds" && eigenvalue_text(0.5) == "0.5");
  expect(setup_text(Plan{}).starts_with("0 agents") && remarks(Summary{}).empty());
  const TextTable table = phase_table(Summary{}, Dynamics::discrete);
  expect(summary_text(Summary{}, Dynamics::discrete) == aligned(table));
});

#include <lento/runtime/log/output.hpp>
const bool output_used = use([] {
  require_free_folder("folder", true);
  create_folder("folder");
  require_free_file("folder/file", true);
  WholeFile file("folder/file");
  file.stream() << "text";
  file.commit();
  write_whole_file("folder/other", "text");
  expect(std::filesystem::file_size("folder/file") == std::filesystem::file_size("folder/other"));
  const RunError error = write_error("path");
  expect(std::string_view(error.what()).starts_with("path") && *RunError("text").what() == 't');
});

#include <lento/runtime/log/records.hpp>
const bool records_used = use([] {
  const Event event = parse_event(event_json({1, EventKind::leader_switch, "a", "s", "t", {"l"}, "m"}), Place{});
  expect(event.time == 1 && name_of(event.kind) == "switch");
  expect(event.agent + event.source + event.target + event.leaders[0] + event.message == "astlm");
  using enum EventKind;
  int number = 0;
  for (const EventKind kind : {crash, restart, cut, mend, silent, heard, cut_off, rejoined, stop, prune, warning, end})
    expect(static_cast<int>(kind) == ++number);
});

#include <lento/runtime/log/summary.hpp>
const bool summary_used = use([] {
  const PhaseSummary given{1, 2, {"a"}, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, {"note"}, Mask{true}};
  const Summary summary =
      parse_summary(summary_json({Status::failed, "why", 1, 2, 3, 4, {given}, Punctuality{1, 2, 3, 4, 5}}), Place{});
  expect(name_of(summary.status) == "failed" && summary.failure == "why" && summary.processes == 1);
  expect(summary.agents == 2 && summary.links == 3 && summary.end_time == 4 && Summary{}.status == Status::running);
  const PhaseSummary& phase = summary.phases[0];
  expect(phase.at == 1 && phase.until == 2 && phase.leaders[0] == "a" && phase.links_kept == 3 && given.kept[0]);
  expect(phase.eigenvalue_full == 4 && phase.eigenvalue_selected == 5 && phase.settling_time == 6);
  expect(phase.settling_estimate_full == 7 && phase.final_error == 8 && phase.held_back == 9);
  expect(phase.without_evidence == 10 && phase.crashed == 11 && phase.cut_off == 12 && phase.notes[0] == "note");
  const Punctuality& live = summary.live.value();
  expect(live.steps == 1 && live.overruns == 2 && live.lateness_median_seconds == 3);
  expect(live.lateness_p99_seconds == 4 && live.lateness_max_seconds == 5);
  expect(Status{1} == Status::done && Status{2} == Status::interrupted);
});
const bool summary_of_1_1_used = use([] {
  const Summary given{Status::done, "", 1, 2, 3, 4, {}, {}, 5, true, {"warning"}, {"a"}, {LateAgent{"b", 6}}};
  const Summary summary = parse_summary(summary_json(given), Place{});
  expect(summary.closest_distance == 5 && summary.has_range && summary.warnings[0] == "warning");
  expect(summary.unlocated[0] == "a" && summary.located_late[0].agent == "b" && summary.located_late[0].at == 6);
});

#include <lento/runtime/scenario/fleet.hpp>
const bool fleet_used = use([] {
  const Fleet fleet{"/p", {}, {{"a", RobotSettings{Base::holonomic, 1, 2, 3, Pose{4, 5, 6, 7}, "o", "c"}}}, true};
  const RobotSettings& robot = fleet.settings_of("a");
  expect(fleet.topic_prefix == "/p" && fleet.common.base == Base::differential && fleet.robots.size() == 1);
  expect(fleet.given && name_of(robot.base) == "holonomic" && robot.max_speed == 1 && robot.max_turn_rate == 2);
  expect(robot.odometry_timeout == 3 && robot.odom_topic + robot.cmd_vel_topic == "oc");
  const Pose origin = robot.origin.value();
  expect(origin.x == 4 && origin.y == 5 && origin.z == 6 && origin.yaw == 7);
});

#include <lento/runtime/scenario/plan.hpp>
const bool plan_used = use([] {
  const Plan plan =
      make_plan({.network = make_network({{"a", "b"}}), .leaders = {{.agents = {"a"}, .input = {1}}}, .duration = 5});
  expect(plan.scenario.duration == 5 && plan.rules.in_rounds() && plan.dimension == 1 && plan.steps < endless);
  expect(plan.events.empty() && !plan.records_tempo[0] && plan.balance.balanced() && plan.initial != plan.offsets);
  expect(&plan.graph() == &plan.network().graph && plan.step_length() == 1 && plan.records_states_at(Step{1}));
  const PlannedPhase phase{2, 3, {PlannedLeader{0, {4}}}};
  expect(plan.step_of(plan.time_of(phase.at)) == 2 && plan.plant_of(phase).gains[0] == phase.gain);
  expect(plan_phase(plan, plan.described(phase)).agents() == plan.phases[0].agents());
  expect(phase.find(0)->agent == 0 && to_vector(phase.leaders[0].input)[0] == 4);
  const PlannedEvent event{1, FaultKind::cut, 2, 3};
  expect(event.at == 1 && event.kind == FaultKind::cut && event.agent == 2 && event.link == 3);
});

#include <lento/runtime/scenario/read_scenario.hpp>
const bool read_scenario_used = use([] {
  const ScenarioOptions options{{Assignment{"seed=5", "origin"}}, false};
  expect(options.assignments[0].text == "seed=5" && options.assignments[0].origin == "origin" && !options.runs_here);
  expect(read_scenario("run/scenario.yaml").seed == 1 && read_scenario("run/scenario.yaml", options).seed == 5);
  const std::string text = "{network: run/network.csv, leaders: [{agents: a}]}";
  expect(parse_scenario("s.yaml", text).seed == 1 && parse_scenario("s.yaml", text, options).seed == 5);
  expect(scenario_for_network("run/network.csv", {"a"}).duration == 210);
  expect(scenario_for_network("run/network.csv", {"a"}, options).seed == 5);
  expect(parse_phase("origin", "{gain: 2}", Phase{.at = 1}).gain == 2);
  expect(throws<std::runtime_error>([] { static_cast<void>(read_map("none.yaml")); }));
});

#include <lento/runtime/scenario/scenario.hpp>
const bool scenario_used = use([] {
  const Phase phase{1, {"a"}, Value{2}, 3, ValuesByAgent{{"a", {4}}}};
  expect(phase.at == 1 && phase.agents[0] == "a" && phase.input[0] == 2 && phase.gain == 3 && !phase.inputs.empty());
  const Radio radio{0.1, 0.2, 3, 4};
  expect(radio.loss == 0.1 && radio.skip == 0.2 && radio.least_delay_steps == 3 && radio.most_delay_steps == 4);
  const FaultEvent event{1, FaultKind::mend, "a", "b"};
  expect(event.at == 1 && concerns_link(event.kind) && event.agent + event.target == "ab");
  // clang-format off
  const Scenario all{Network{}, Keep::reachable, {phase}, 1, Dynamics::continuous, 2, 3, 4, Initial{{5}, {}}, {},
                     Selection::none, 6, true, Timing::free, 7, 8, Faults{radio, {event}}, 9, Record{10, {"a"}},
                     Fleet{}, Places{{{"a", {"file"}}}}, {"note"}};
  // clang-format on
  expect(all.network.names.empty() && name_of(all.keep) == "reachable" && all.leaders.size() == 1);
  expect(all.duration == 1 && name_of(all.dynamics) == "continuous" && all.step == 2 && all.self_weight == 3);
  expect(all.seed == 4 && all.initial.common[0] == 5 && all.initial.agents == all.offsets && all.epsilon == 6);
  expect(name_of(all.selection.value()) == "none" && all.tree && name_of(all.timing) == "free" && all.period == 7);
  expect(all.timeout == 8 && !all.faults.radio.is_perfect() && name_of(all.faults.events[0].kind) == "mend");
  expect(all.tolerance == 9 && all.record.states == 10 && all.record.tempo[0] == "a" && !all.ros2.given);
  expect(all.places.of("a.b").file == all.places.by_path.at("a").file && all.notes[0] == "note");
  expect(Keep{0} == Keep::all && Keep{1} == Keep::largest_component && Timing{0} == Timing::rounds);
  expect(Timing{2} == Timing::live && FaultKind{0} == FaultKind::crash && FaultKind{1} == FaultKind::restart);
});
const bool room_used = use([] {
  const Phase phase{
      .path = {Waypoint{1, {2}, 3}}, .turn = 4, .faces_travel = true, .formation = Pattern{}, .offsets = {}};
  const Scenario room{.body = Body{},
                      .vertical_spacing = 1,
                      .place_choice = PlaceChoice::nearest,
                      .obstacles = {Barrier{{1, 2}, 3, {}}},
                      .arena = Bounds{{4, 5}, {6, 7}}};
  expect(phase.path[0].turn == 3 && name_of(room.place_choice) == "nearest" && PlaceChoice{0} == PlaceChoice::named);
  expect(room.obstacles[0].at[1] == 2 && room.obstacles[0].radius == 3 && room.obstacles[0].wall.empty());
  expect(room.arena->min[0] == 4 && room.arena->max[0] == 6);
  const Phase routed{.destination = Destination{{1}, 2}};
  expect(routed.destination->to[0] == 1 && routed.destination->speed == 2 && room.obstacles[0].mapped && !room.map);
});

#include <lento/runtime/engine/simulation.hpp>
const bool simulation_used = use([] {
  const Scenario scenario{
      .network = make_network({{"a", "b"}}), .leaders = {{.agents = {"a"}, .input = {1}}}, .duration = 9};
  Simulation simulation(scenario, SimulationOptions{"", false, Observer{}});
  simulation.set_states(Eigen::MatrixXd::Zero(1, 2));
  simulation.set_input({2});
  expect(simulation.step() && simulation.time() == 1 && simulation.states()(0, 0) == 1);
  simulation.switch_leaders(scenario.leaders[0]);
  expect(simulation.step(2) && simulation.kept_links().size() == 1 && simulation.network().names.size() == 2);
  expect(simulation.run().status == Status::done && simulation.finish([] { return true; }).end_time == 9);
});
