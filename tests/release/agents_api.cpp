#include "use.hpp"

// See use.hpp.
#include <lento/agents/agent.hpp>
const bool agent_used = use([] {
  const std::vector<double> weights{1, 2};
  const Vector zero = Vector::Zero(1);
  Agent agent(Rules{}, weights, zero, zero);
  agent.assign(Role{1, 1, Vector::Ones(1)});
  agent.preselect(0, true);
  agent.allow_pruning();
  expect(agent.receive(1, Agent({}, {}, zero).message()));
  agent.step(0);
  expect(agent.state()[0] == 0.25 && agent.step(1, zero)[0] > 0);
  const Agent copy = agent;
  const std::span<const Source> sources = copy.sources();
  expect(sources.size() == 2 && copy.dimension() == 1 && copy.epoch() == 1 && copy.leads() && copy.reached());
  expect(!copy.cut_off() && !copy.held_back() && copy.tempo_status() == TempoStatus::measuring && !copy.tempo(0));
});

#include <lento/agents/choices.hpp>
const bool choices_used = use([] {
  const Rules rules{Dynamics::continuous, Selection::tempo, true, 0.1, 2, 1e-3, Ticks{5}};
  expect(rules.tree && rules.step == 0.1 && rules.self_weight == 2 && rules.epsilon == 1e-3 && rules.timeout == 5);
  expect(!rules.in_rounds() && Rules{}.dynamics == Dynamics::discrete && Rules{}.selection == Selection::probe);
  expect(Selection{0} == Selection::none && Selection{1} == Selection::eigenvector && sizeof(Epoch) == 4);
});

#include <lento/agents/controller.hpp>
const bool controller_used = use([] {
  const Vector zero = Vector::Zero(2);
  const std::chrono::milliseconds period(10);
  const ControllerOptions options{1, {ControllerOptions::Link{2, 0.5}}, zero, zero, period, 9 * period, Rules{}};
  expect(options.id == 1 && options.sources[0].source == 2 && options.sources[0].weight == 0.5);
  expect(options.state == options.offset && options.timeout == 9 * options.period && !options.rules.tree);
  Controller controller(options);
  controller.assign({1, 1, Vector::Ones(2)});
  const Command command = controller.step(period);
  expect(command.state[0] == 0.5 && command.velocity[0] == 50 && controller.step(2 * period, zero).state == zero);
  expect(controller.receive(command.packet.bytes()) == Verdict::unknown_sender);
  controller.agent().allow_pruning();
  const Controller copy = controller;
  expect(copy.count(Verdict::unknown_sender) == 1 && copy.agent().leads());
});
const bool waiting_used = use([] {
  Controller leader({.state = Vector::Zero(2), .max_speed = 1, .body = Body{}});
  leader.assign(
      {.epoch = 1, .gain = 1, .input = Vector::Zero(2), .destination = Vector::Ones(2), .destination_turn = 1});
  const PathTime path = leader.follow_path(std::chrono::seconds(2), {}, std::chrono::seconds(9), 1);
  expect(path.time.count() == 2 && path.pace == 1 && leader.behind() == 0);
});
const bool body_used = use([] {
  const Body body{1, 0.1, 0.01};
  expect(body.max_acceleration == 1 && body.delay == 0.1 && body.pose_error == 0.01);
  Controller robot({.state = Vector::Zero(2), .max_speed = 1, .spacing = 0.4, .body = body});
  robot.assign({1, 1, Vector::Ones(2), Vector::Zero(2)});
  const Obstacle wall{{1, 0}, {1, 1}, 0.1};
  expect(robot.see({&wall, 1}) && wall.to - wall.from == Eigen::Vector2d(0, 1) && wall.radius == 0.1);
  SenderId sender = 0;
  Message message;
  expect(decode(robot.step({}).packet.bytes(), sender, message) == Verdict::accepted && message.body.has_value());
  const BodyPart part{Claim{Point::Zero(), Point::Ones(), 1, Point::Zero(), 2, 3}, Point::Ones(), true, 4};
  const Claim& claim = part.claim;
  expect(claim.from == claim.velocity && claim.to == part.rate && part.is_down && part.room == 4);
  expect(claim.radius == 1 && claim.max_speed == 2 && claim.max_acceleration == 3);
});
const bool scan_used = use([] {
  const OccupancyGrid grid{2, {0, 0, 0, 0}, 9, {-9, -9}, 0};
  expect(grid.width == grid.height() && grid.blocked.size() == 4 && grid.origin.x() + grid.resolution == grid.yaw);
  Controller robot({.state = Vector::Zero(2),
                    .max_speed = 1,
                    .spacing = 0.4,
                    .body = Body{.sight = 1},
                    .map = std::make_shared<const OccupancyGrid>(grid)});
  const float range = 2;
  const Scan scan{{0, 0}, 1, {&range, 1}, 2, 3, 4, 0.5};
  expect(scan.position.isZero() && scan.yaw == 1 && scan.ranges[0] == 2 && scan.angle_min == 2);
  expect(scan.angle_increment == 3 && scan.range_max == 4 && scan.range_min == 0.5);
  robot.scan(scan);
});
const bool base_used = use([] {
  const std::chrono::seconds second(1);
  const Vector zero = Vector::Zero(2);
  Controller robot({.state = zero,
                    .max_speed = 1,
                    .spacing = 0.4,
                    .body = Body{},
                    .base = Base::differential,
                    .max_turn_rate = 2,
                    .reverse = false,
                    .tolerance = 0.05,
                    .facing = 1,
                    .base_speed = 0.5,
                    .max_pose_age = second,
                    .turn = 0.5,
                    .hears_everyone = true,
                    .neighbor_timeout = 2 * second});
  robot.coast({});
  robot.trust_base();
  robot.stand();
  const Command& command = robot.step(second, zero, 0, second);
  expect(wheel_speed(command.speed, command.turn_rate) == 0 && command.standing != Standing::no && !command.warning);
  expect(robot.epoch() == 0 && robot.turn() == 0.5 && !robot.forget(2));
  expect(!describe(Warning{Warning::Kind::clock, 2, 5}, "r2").empty() && *describe(Standing::told) != 0);
});
const bool map_used = use([] {
  ControllerOptions options{.state = Vector::Zero(3), .max_speed = 1, .spacing = 0.4, .body = Body{}};
  options.vertical_spacing = 1;
  options.obstacles = {Obstacle{{1, 0}}};
  options.arena = Arena{Point::Constant(-2), Point::Constant(2)};
  Controller robot(options);
  const Role role{1, 1, Vector::Ones(3), {}, 0.5, 0.25};
  robot.assign(role);
  robot.set_offset(Vector::Ones(3));
  expect(!robot.blocked() && role.turn == 0.5 && role.turn_rate == 0.25 && options.arena->min == -options.arena->max);
  expect(BodyPart{{}, Point::Zero(), false, 0, 1, 2}.turn == 1 && BodyPart{}.turn_rate == 0);
  expect(nearest_places(Eigen::MatrixXd{{5}}, Eigen::MatrixXd{{0, 4}}) == std::vector<std::size_t>{1});
});

#include <lento/agents/dynamics.hpp>
const bool dynamics_used = use([] { expect(step_coefficient(Rules{}, 3) == 0.25); });

#include <lento/agents/guard.hpp>
const bool guard_used = use([] {
  Source source{.chosen = false};
  expect(prune_under_guard(Rules{}, true, Pulse{}, Sources(&source, 1), 7).time == 7 && !source.kept);
});

#include <lento/agents/message.hpp>
const bool message_used = use([] {
  const Message message{Header{1, 2, 3, Pulse{4, Reach::reached}, Pulse{never, Reach::lost}, 5}, Vector::Ones(1)};
  const Header& header = message.header;
  expect(header.sent_at == 1 && header.lead == 2 && header.speed == 3 && header.contact.time == 4);
  expect(header.support.reach == Reach::lost && header.epoch == 5 && message.state[0] == 1);
  expect(Pulse{}.reach == Reach::waiting);
});

#include <lento/agents/probe.hpp>
const bool probe_used = use([] {
  Probe probe;
  expect(probe.step(Rules{}, 1, Pulse{}, Sources(), 0).reach == Reach::reached && probe.lead() > 0);
});

#include <lento/agents/pulse.hpp>
const bool pulse_used = use([] {
  const Channel channel = &Header::contact;
  Source source{.last = {.contact = {9, Reach::reached}}};
  expect(is_ahead(source, channel, Pulse{}) && leader_pulse(Pulse{}, channel, {&source, 1}, 0).time == 10);
  expect(follower_pulse(Pulse{}, channel, {&source, 1}, false, [](const Source&) { return true; }).time == 8);
});

#include <lento/agents/source.hpp>
const bool source_used = use([] {
  Source source{-2, Header{}, 3, 4, true, false, false, true, false};
  expect(source.weight == -2 && source.last.lead == 0 && source.heard_at == 3 && source.previous_tempo == 4);
  expect(source.heard && !source.fresh && !source.silent && source.chosen && !source.kept);
  keep_all(Sources(&source, 1));
  expect(source.strength() == 2 && !source.lost() && source.followed());
});

#include <lento/agents/tempo.hpp>
const bool tempo_used = use([] {
  TempoMeter meter;
  expect(meter.observe(observed_speed(1, 1), Sources(), 1e-9) && meter.status() == TempoStatus::measuring);
  expect(meter.observe(1, Sources(), 1e-9) && meter.status() == TempoStatus::stopped);
  expect(TempoStatus{1} == TempoStatus::no_evidence);
});

#include <lento/agents/tree.hpp>
const bool tree_used = use([] {
  Source source;
  expect(choose_parent({&source, 1}, [](const Source&) { return true; }) == &source);
  keep_only({&source, 1}, nullptr);
  expect(!source.kept);
});

#include <lento/agents/vector.hpp>
const bool vector_used = use([] { expect(Vector(Vector::Ones(max_dimension)).sum() == 8); });

#include <lento/agents/wire.hpp>
const bool wire_used = use([] {
  constexpr SenderId id = sender_id("r1");
  const Packet packet = encode(id, {{}, Vector::Ones(2)});
  expect(packet.size == wire_size(2) && packet.storage[2] == std::byte{wire_version} && wire_version == 1);
  SenderId sender = 0;
  Message message;
  expect(decode(packet.bytes(), sender, message) == Verdict::accepted && sender == id);
  expect(decode({}, sender, message) == Verdict::too_short && Verdict{1} == Verdict::stale);
  expect(Verdict{3} == Verdict::foreign && Verdict{4} == Verdict::not_finite && Verdict{5} == Verdict::unknown_sender);
});

#include <lento/agents/own_code.hpp>
const bool own_code_used = use([] {
  const Vector one = Vector::Ones(1);
  Me::Source source{2, 0.5, one, 3, true, false};
  Me me{1, one, true, 2, one, Epoch{4}, 5, {&source, 1}};
  const OwnCode own{OwnRule([](Me& given) { given.sources[0].wanted = given.leads && given.epoch == 4; }),
                    OwnLaw([](const Me& given) { return Vector(given.gain * given.input + given.state); })};
  own.rule(me);
  expect(source.wanted && source.kept && source.agent == 2 && source.weight == 0.5 && source.value == 3);
  expect(own.law(me)[0] == 3 && me.agent == 1 && me.value == 5 && source.state == one);
  expect(throws<std::runtime_error>([] { throw OwnCodeError("text"); }));
});
