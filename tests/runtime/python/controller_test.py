"""One agent in a loop of one's own."""

import math

import lento
import numpy as np
import pytest

KEYS = {"range": 9, "max_speed": 1, "spacing": 0.4, "body": {"max_acceleration": 2}}


def test_controllers_with_bodies_follow_by_their_own_rule_and_keep_off_what_they_see():
    leader = lento.Controller("a", [0, 0], **KEYS)
    follower = lento.Controller(7, [0, 1], ["a"], offset=[0, 1], selection=lambda me: me.sources, **KEYS)
    leader.lead([3, 0])
    assert follower.see([{"wall": [[2, 0.5], [2, 9]]}])
    for cycle in range(400):
        assert follower.receive(leader.step(cycle / 50).packet) == "accepted"
        command = follower.step(cycle / 50)
        leader.receive(command.packet)
    assert (follower.kept, follower.reached, follower.receive(b"?")) == (["a"], True, "too_short")
    assert command.state == pytest.approx([1.8, 1], abs=0.03)
    with pytest.raises(lento.InputError, match="no point in the plane"):
        follower.see([{"at": 1}])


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
