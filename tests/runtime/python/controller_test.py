"""One agent in a loop of one's own."""

import math

import lento
import numpy as np
import pytest

KEYS = {"range": 9, "max_speed": 1, "spacing": 0.4, "body": {"max_acceleration": 2}}


def test_controllers_with_bodies_follow_by_their_own_rule_and_go_round_what_they_see():
    leader = lento.Controller("a", [0, 0], **KEYS)
    follower = lento.Controller(7, [0, 1], ["a"], offset=[0, 1], selection=lambda me: me.sources, **KEYS)
    leader.lead([3, 0])
    assert follower.see([{"wall": [[2, 0.5], [2, 9]]}])
    for cycle in range(400):
        assert follower.receive(leader.step(cycle / 50).packet) == "accepted"
        command = follower.step(cycle / 50)
        leader.receive(command.packet)
        assert math.dist(command.state, (2, max(command.state[1], 0.5))) >= 0.2
    assert (follower.kept, follower.reached, follower.receive(b"?")) == (["a"], True, "too_short")
    assert command.state == pytest.approx([3, 1], abs=0.03)
    with pytest.raises(lento.InputError, match="no point in the plane"):
        follower.see([{"at": 1}])


def test_a_body_on_an_array_waits_behind_what_its_laser_finds_in_the_door_until_that_has_gone():
    cells = np.zeros((40, 60), dtype=np.int8)
    cells[:25, 30] = -1
    robot = lento.Controller("a", [1, 1], map={"cells": cells, "resolution": 0.1}, **KEYS)
    robot.lead([5, 1])
    angles = np.radians(np.arange(-180, 180))
    position = np.array([1.0, 1.0])
    for cycle in range(1200):
        with np.errstate(divide="ignore"):
            to_the_door = (3 - position[0]) / np.cos(angles)
        ranges = np.where((to_the_door > 0) & (to_the_door < 8) & (cycle < 500), to_the_door, np.inf)
        robot.scan([*position, 0], ranges, angle_min=angles[0], angle_increment=math.radians(1), range_max=8)
        position = robot.step(cycle / 50).state
        if cycle == 499:
            assert robot.blocked
            assert position[0] <= 2.8
    assert position == pytest.approx([5, 1], abs=0.03)
    assert not robot.blocked
    with pytest.raises(lento.InputError, match="scale"):
        lento.Controller("a", [1, 1], map=cells, **KEYS)


@pytest.mark.parametrize(("wall", "standing"), [(100, "laser_blind"), (1, "laser_blind"), (-1, ""), (np.nan, ""), (np.ma.masked, "")])
def test_a_laser_is_blind_if_it_misses_occupied_cells_and_not_unknown_ones(wall, standing):
    cells = np.ma.zeros((40, 60))
    cells[:, 30] = wall
    robot = lento.Controller("a", [2, 2], map={"cells": cells, "resolution": 0.1}, **KEYS)
    robot.lead([1, 2])
    for cycle in range(100):
        robot.scan([2, 2, 0], np.full(360, np.inf), angle_min=0, angle_increment=math.radians(1), range_max=8)
        command = robot.step(cycle / 50)
    assert command.standing == standing
    assert (command.state[0] == 2) == bool(standing)


def test_a_hit_is_placed_by_the_drift_of_its_laser():
    ranges = np.where(np.arange(360) == 100, 1, np.nan)
    ends = []
    for drift in ((0, 0), (0, 0.01)):
        robot = lento.Controller("a", [0, 0], **KEYS)
        robot.lead([1, 1])
        robot.scan([0, 0, 0], ranges, angle_min=math.radians(-100), angle_increment=math.radians(1), range_max=8, drift=drift)
        ends.append([robot.step(cycle / 50).state for cycle in range(400)][-1])
    assert np.linalg.norm(ends[0] - [1, 1]) < 0.02
    assert np.linalg.norm(ends[1] - [1, 1]) > 0.2
    with pytest.raises(lento.InputError, match="drift"):
        robot.scan([0, 0, 0], ranges, angle_min=0, angle_increment=0.01, range_max=8, drift=1)


@pytest.mark.filterwarnings("error")
def test_a_correction_of_the_pose_is_no_motion_of_the_base():
    robot = lento.Controller("a", [0, 0], base="holonomic", **KEYS)
    robot.lead([9, 0])
    position = np.zeros(2)
    for cycle in range(800):
        if cycle % 100 == 99:
            robot.correct([0, 0.3], turn=0)
            position += [0, 0.3]
        position += robot.step(cycle / 50, position).velocity / 50
    assert position[0] > 8.9
    with pytest.raises(lento.InputError, match="correction"):
        robot.correct([0, 0, 0])


def test_a_differential_drive_that_cannot_reverse_ends_facing_as_it_is_told_in_degrees():
    robot = lento.Controller("a", [0, 0], base="differential", reverse=False, max_turn_rate=1, tolerance=0.05, facing=60, **KEYS)
    robot.lead([-2, 0], epoch=3, turn=30)
    position, heading = np.zeros(2), 0.0
    for cycle in range(1500):
        command = robot.step(cycle / 50, position, heading=heading)
        assert command.speed >= 0
        assert abs(command.turn_rate) <= 1 + 1e-9
        position += command.speed / 50 * np.array([math.cos(heading), math.sin(heading)])
        heading += command.turn_rate / 50
    assert position == pytest.approx([-2, 0], abs=0.05)
    assert math.degrees(heading) % 360 == pytest.approx(90, abs=3)
    assert (robot.epoch, robot.turn) == (3, pytest.approx(30))
    robot.stand()
    assert robot.step(30, position, heading=heading).standing == "told"
    with pytest.raises(ValueError, match="heading"):
        robot.step(31, position)


def test_a_law_that_does_nothing_keeps_a_body_where_it_is():
    robot = lento.Controller("a", [0, 0], law=lambda me: 0, **KEYS)
    robot.lead([3, 0], rate=[0.5, 0], turn_rate=10)
    assert not any(robot.step(cycle / 50).state.any() for cycle in range(200))


def test_a_wrong_period_is_noted_once():
    robot = lento.Controller("a", [0, 0], **KEYS)
    with pytest.warns(lento.Note, match="period") as notes:
        for cycle in range(50):
            robot.step(cycle / 10, [0, 0])
    assert len(notes) == 1


def test_only_a_neighbor_can_be_forgotten():
    robot = lento.Controller("a", [0, 0], **KEYS)
    robot.receive(lento.Controller("b", [1, 0], **KEYS).step(0).packet)
    assert [robot.forget(name) for name in "cbb"] == [False, True, False]


def test_places_go_to_the_nearest():
    assert lento.nearest_places([[0, 0], [5, 0]], [[9, 9], [5, 1], [0, 1]]) == [2, 1]
    with pytest.raises(lento.InputError, match="a place for each"):
        lento.nearest_places([[0, 0], [5, 0]], [[9, 9]])


def test_a_leader_waits_for_the_last_and_one_that_loses_it_goes_to_the_destination():
    keys = {"range": 5, "max_speed": 0.5, "body": {"max_acceleration": 1}}
    leader, slow = lento.Controller("a", [0, 0], **keys), lento.Controller("b", [0, 1], offset=[0, 1], **keys | {"max_speed": 0.1})
    for cycle in range(3000):
        now = 0.02 * cycle
        if now < 20:
            path = leader.follow_path(now, start=0, length=10, wait=1)
            leader.lead([0.4 * path.time, 0], rate=[0.4 * path.pace, 0], destination=[4, 0])
            slow.receive(leader.step(now).packet)
        command = slow.step(now)
        leader.receive(command.packet)
    assert path.pace == pytest.approx(0.25, abs=0.02)
    assert leader.behind == pytest.approx(0.875, abs=0.02)
    assert command.state == pytest.approx([4, 1], abs=0.01)


def test_a_command_says_who_needs_its_packet():
    keys = {"selection": "lag", "dynamics": "discrete", "send": {"every": 0.2, "within": 0.01}}
    leader, follower = lento.Controller("a", 0, ["b"], **keys), lento.Controller("b", 0, ["a"], **keys)
    leader.lead(1)
    told = []
    for cycle in range(200):
        command = leader.step(cycle / 50)
        told.append(command.recipients)
        if command.recipients:
            follower.receive(command.packet)
        answer = follower.step(cycle / 50)
        leader.receive(answer.packet)
    assert (told[0], told[4], told[100:].count(""), answer.state[0]) == ("all", "interested", 90, pytest.approx(1))
    assert follower.is_interested_in("a") and not leader.is_interested_in("b")
    with pytest.raises(lento.InputError, match="between heartbeats"):
        lento.Controller("a", 0, send={"within": 1})
