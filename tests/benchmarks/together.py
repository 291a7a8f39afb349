"""Crowds that have to take turns, and formations that wait, beside RVO2's agents, which are given their routes."""

import json
import math
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import lento
import numpy
import pyrvo
from bench import SCRATCH, row
from buildings import SPACING, SPEED, STEP, Array

BODIES = {"exact": {"max_acceleration": 1}, "noisy": {"max_acceleration": 1, "delay": 0.2, "pose_error": 0.02}}
TOLERANCE, GAP, TILE = 0.1, 0.8, 0.7
FIRST_SEED = 2001  # Nothing was tuned on these.


@dataclass
class Task:
    starts: Array
    places: Array
    walls: list[Array]
    duration: float
    keys: dict[str, Any] = field(default_factory=dict)

    def settings(self, body: str) -> dict[str, Any]:
        limits = {"max_speed": SPEED, "spacing": SPACING, "tolerance": TOLERANCE, "body": BODIES[body]}
        return {**limits, "obstacles": [{"wall": wall} for wall in self.walls], "leaders": [1], "input": [0, 0], "range": 9, **self.keys}


def rectangle(count: int, right: float) -> Array:
    side = math.ceil(math.sqrt(count))
    return numpy.array([(right - GAP * (index // side), GAP * (index % side - (side - 1) / 2)) for index in range(count)])


def passage(half_length: float, width: float) -> list[Array]:
    corners = numpy.array([(-half_length, 20), (-half_length, width / 2), (half_length, width / 2), (half_length, 20)])
    return [corners[: 4 if half_length else 2] * (1, side) for side in (1, -1)]


def shaken(points: Array, seed: int) -> Array:
    return points + numpy.random.default_rng(seed).uniform(-0.1, 0.1, points.shape)


def swap(count: int, half_length: float, width: float, seed: int) -> Task:
    west = rectangle(count // 2, -half_length - 0.7)
    starts = numpy.concatenate([west, west * (-1, 1)])
    return Task(shaken(starts, seed), starts * (-1, 1), passage(half_length, width), 400, {"range": 2 * half_length + 2.5})


def one_way(seed: int) -> Task:
    west = rectangle(100, -0.7)
    return Task(shaken(west, seed), west + (0.7 - west[:, 0].min(), 0), passage(0, 1.2), 200, {"range": 2.5})


def scattered(seed: int) -> Task:
    """Eight by eight rooms of three by three tiles. Most walls have a door of one tile, and no place is in a door or a corner."""
    dice, rooms = numpy.random.default_rng(seed), 8
    free = numpy.ones((4 * rooms + 1,) * 2, bool)
    free[::4] = free[:, ::4] = False
    for along in range(rooms):
        for wall in range(4, 4 * rooms, 4):
            free[wall, 4 * along + dice.integers(1, 4)] = along == 0 or dice.random() < 0.6
            free[4 * along + dice.integers(1, 4), wall] = True
    tiles = numpy.argwhere(free)
    ways_out = numpy.sum([numpy.roll(free, shift, axis) for shift in (1, -1) for axis in (0, 1)], axis=0)[free]
    starts, places = ((dice.permutation(some)[:50, ::-1] + 0.5) * TILE for some in (tiles, tiles[ways_out >= 3]))
    return Task(starts, places, [], 300, {"map": {"cells": ~free, "resolution": TILE, "origin": (0, 0)}})


def office(count: int, seed: int) -> Task:
    """From a hall to another, through three rows of offices that a corridor with a bend and two doors of 1.6 m crosses."""
    places = rectangle(count, 0)
    places -= places.mean(axis=0)
    half = places.max() + 1.5
    walls: list[Array] = [[(0, -half), (0, -0.8)], [(0, 0.8), (0, half)], [(18, -half), (18, 2.2)], [(18, 3.8), (18, half)]]
    walls += [[(0, 1.2), (2, 1.2)], [(3, 1.2), (8, 1.2), (8, 4.2), (13, 4.2)], [(14, 4.2), (18, 4.2)], [(4.5, 1.2), (4.5, half)]]
    walls += [[(0, -1.2), (5, -1.2)], [(6, -1.2), (10.4, -1.2), (10.4, 1.8), (15, 1.8)], [(16, 1.8), (18, 1.8)], [(10.4, -1.2), (10.4, -half)]]
    start, goal = numpy.array([-half, 0]), numpy.array([18 + half, 0])
    leader = int(numpy.linalg.norm(places, axis=1).argmin()) + 1
    arena = {"min": [-2 * half, -half], "max": [18 + 2 * half, half]}
    keys = {"range": 2.5, "arena": arena, "leaders": [leader], "input": start, "path": {"to": goal}, "wait": 2, "offsets": places}
    return Task(shaken(places + start, seed), places + goal, list(map(numpy.array, walls)), 400 + 2 * count, keys)


@dataclass(frozen=True)
class Outcome:
    seconds: float
    unreported: int = 0
    has_split: bool = False


def run_lento(task: Task, body: str, seed: int, folder: Path) -> Outcome:
    keys = {"initial": task.starts, "offsets": task.places, "seed": seed, "record": {"states": 0}, **task.settings(body)}
    with lento.Simulation(len(task.starts), duration=task.duration, out=folder, force=True, **keys) as simulation:
        while (away := numpy.linalg.norm(simulation.states - task.places, axis=1) > TOLERANCE).any() and simulation.step(10):
            pass
        phase = simulation.finish()["phases"][0]
    reported = {*phase["jammed"], *phase["blocked"], *phase["cut_off_agents"]}
    has_split = any(json.loads(line)["event"] == "split" for line in (folder / "events.jsonl").read_text().splitlines())
    return Outcome(math.inf if away.any() else simulation.time, len(set(numpy.flatnonzero(away) + 1) - reported), has_split)


def routes_of(task: Task) -> list[Array]:
    """Where each body would drive if it were alone."""
    keys = {key: value for key, value in task.settings("exact").items() if key not in ("spacing", "range")}
    alone = (lento.run(1, range=1, spacing=SPACING, duration=100, record={"states": 4}, threads=1, **keys | {"initial": {1: start}, "input": place}) for start, place in zip(task.starts, task.places))
    return [run.states[:, 0] for run in alone]


def run_rvo2(task: Task) -> float:
    """Each heads for the farthest point of its route's next 2 m that it can see, or else back to the nearest."""
    simulator = pyrvo.RVOSimulator(STEP, 2.5, 10, 1.0, 0.5, SPACING / 2, SPEED)
    for wall in task.walls:
        for piece in zip(wall.tolist(), wall[1:].tolist()):
            simulator.add_obstacle(list(map(tuple, piece)))
    cells = task.keys["map"]["cells"] if "map" in task.keys else [[False]]
    for corner in numpy.argwhere(cells)[:, ::-1]:
        simulator.add_obstacle(list(map(tuple, TILE * (corner + [(0, 0), (1, 0), (1, 1), (0, 1)]))))
    simulator.process_obstacles()
    agents, routes = [simulator.add_agent(tuple(start)) for start in task.starts], routes_of(task)
    dice, positions, aims = numpy.random.default_rng(1), task.starts, task.starts.copy()
    for step in range(round(task.duration / STEP)):
        if numpy.linalg.norm(positions - task.places, axis=1).max() <= TOLERANCE:
            return step * STEP
        for agent in agents[step % 10 :: 10]:
            ahead = routes[agent][numpy.linalg.norm(routes[agent] - positions[agent], axis=1).argmin() :][:21:4]
            aims[agent] = next((point for point in ahead[::-1] if simulator.query_visibility(tuple(positions[agent]), tuple(point), 0.45 * SPACING)), ahead[0])
        way = aims - positions
        velocities = way / numpy.maximum(numpy.linalg.norm(way, axis=1, keepdims=True) / SPEED, 3 * STEP) + dice.normal(0, 1e-4, way.shape)
        for agent, velocity in zip(agents, velocities.tolist()):
            simulator.set_agent_pref_velocity(agent, velocity)
        simulator.do_step()
        positions = numpy.array([(position.x, position.y) for position in map(simulator.get_agent_position, agents)])
    return math.inf


def tally(times: list[float]) -> str:
    done = list(filter(math.isfinite, times))
    return f"{len(done)} of {len(times)}" + (f", in {statistics.median(done):.0f} s" if done else "")


def compare(what: str, make: Callable[[int], Task], count: int, target: str, with_rvo2: bool = True) -> None:
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    results = []
    for body in BODIES:
        with ThreadPoolExecutor(2) as pool:
            outcomes = [pool.submit(run_lento, make(seed), body, seed, SCRATCH / f"together-{seed}") for seed in seeds]
        ends = [outcome.result() for outcome in outcomes]
        results.append(f"{body} {tally([end.seconds for end in ends])}, {sum(end.has_split for end in ends)} split, {sum(end.unreported for end in ends)} unreported")
    if with_rvo2:
        results.append(f"RVO2 {tally([run_rvo2(make(seed)) for seed in seeds])}")
    row(what, "; ".join(results), target)


def turns() -> None:
    for count in (2, 8, 18, 50):
        compare(f"{count} swap through a corridor 0.7 m wide", partial(swap, count, 1, 0.7), 10, "95%")
    compare("100 swap through a door of 1.2 m", partial(swap, 100, 0, 1.2), 10, "95%")
    compare("100 pass a door of 1.2 m one way", one_way, 10, "62 s, and 92 s with noise")
    compare("50 scattered over rooms", scattered, 10, "80%, and the rest reported")


def offices() -> None:
    for count, seeds in ((100, 10), (1000, 3)):
        compare(f"{count:,} follow one leader through an office floor", partial(office, count), seeds, "all, and no split", with_rvo2=False)
