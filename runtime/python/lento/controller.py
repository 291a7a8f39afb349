"""One agent for a loop of one's own."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import _core
from .errors import InputError, warn_of
from .keywords import is_collection, to_keys
from .maps import map_as_file
from .nodes import Array, Node, plain
from .own_code import OwnCode
from .tables import floats_of, is_labelled, is_series, masked, places_of, rows_of


def vector_of(value: ArrayLike | None) -> Array:
    return floats_of([] if value is None else value).flatten()


def weight_of(edge: Any) -> float:
    """Of a number, an edge's attributes, or those of a multigraph's parallel edges, which add up."""
    if not isinstance(edge, Mapping):
        return float(edge)
    is_parallel = len(edge) > 0 and all(isinstance(one, Mapping) for one in edge.values())
    return sum(map(weight_of, edge.values())) if is_parallel else float(edge.get("weight", 1))


def weights_in_series(series: Any) -> dict[Node, float]:
    """A Series is a column of sources, or their weights by label. Where both are numbers, its names have to tell which."""
    values, labels = (_core.known_columns([str(name)]) for name in (series.name, series.index.name))
    has_numbers = series.infer_objects().dtype.kind in "iuf"
    if not has_numbers or values.source is not None or values.agent is not None:
        if series.dtype.kind == "b" or series.isna().any():
            raise InputError("sources: this Series is a mask, or has gaps; list the sources")
        return dict.fromkeys(series.convert_dtypes().tolist(), 1.0)
    counts_rows = series.index.dtype.kind in "iu" and labels.source is None and labels.agent is None
    is_from_dictionary = series.name is None and series.dtype.kind == "f" and type(series.index).__name__ != "RangeIndex"
    if counts_rows and not is_from_dictionary:
        raise InputError(f"sources: the Series {series.name!r} could hold sources or their weights; give its .tolist() or its .to_dict()")
    return {source: float(weight) for source, weight in series.items()}


def weights_in_edges(edges: Any, agent: Node) -> dict[Node, float]:
    """Of graph.in_edges(agent), or of graph.edges(agent) if that is undirected."""
    weights: dict[Node, float] = {}
    for source, target, *data in edges:
        if source == agent and not type(edges).__name__.startswith(("In", "Out")):
            source, target = target, source
        if target != agent:
            raise InputError(f"sources: the edge {source!r} → {target!r} does not lead to agent {agent!r}; give graph.pred[agent]")
        weights[source] = weights.get(source, 0) + (weight_of(data[-1]) if data and data[-1] is not None else 1)
    return weights


def weights_of(sources: Any, agent: Node) -> dict[Node, float]:
    if hasattr(sources, "columns"):
        raise InputError("sources: a table does not tell which of its rows count; give a column, or {source: weight}")
    if is_series(sources):
        return weights_in_series(sources)
    if type(sources).__module__.startswith("networkx") and "Edge" in type(sources).__name__:
        return weights_in_edges(sources, agent)
    if not is_labelled(sources):
        return dict.fromkeys(sources if is_collection(sources) else [sources], 1.0)
    return {source: weight_of(value) for source, value in rows_of(sources, [])}


def points_in(value: Any) -> Array:
    """One row a point, from an array, a table, or a dictionary such as a NetworkX layout."""
    if hasattr(value, "iloc") and hasattr(value, "columns"):
        return floats_of(places_of(value))
    return floats_of([point for _, point in rows_of(value, [])] if is_labelled(value) else value)


def sender_id(agent: Node) -> int:
    return int(agent) if isinstance(agent, numbers.Integral) and int(agent) >= 0 else _core.sender_id(str(plain(agent)))


@dataclass(frozen=True)
class Command:
    """What one control cycle asks for: the state, a velocity in units a second, and bytes for the listeners.

    A differential base takes `speed`, which is negative in reverse, and `turn_rate` in radians a second.
    `standing` is empty, or says why the agent stands: "told", "listening", "too_many_obstacles", "no_leader",
    "sources_silent", "in_obstacle", "base_does_worse", "laser_blind" or "laser_looks_away".
    `recipients` says who needs the packet: "all", or with `send` also "interested", or empty for nobody.
    """

    state: Array
    velocity: Array
    packet: bytes
    speed: float = 0
    turn_rate: float = 0
    standing: str = ""
    recipients: str = "all"


@dataclass(frozen=True)
class PathTime:
    """The seconds since a path's start, less what it has waited, and the part of its speed at which it goes."""

    time: float
    pace: float


def nearest_places(positions: ArrayLike, places: ArrayLike) -> list[int]:
    """For each row of `positions`, its row of `places`, such that the sum of the squared distances is least."""
    ours, theirs = points_in(positions), points_in(places)
    is_finite = numpy.isfinite(ours).all() and numpy.isfinite(theirs).all()
    if ours.ndim != 2 or ours.shape[1:] != theirs.shape[1:] or ours.shape[1] > 3 or len(ours) > len(theirs) or not is_finite:
        raise InputError(f"positions {ours.shape} and places {theirs.shape} need finite rows of the same 1 to 3 axes, and a place for each")
    return _core.nearest_places(ours.T, theirs.T)


class Controller:
    """One agent, with no threads and no clock. Hand `receive` whatever arrives, and call `step` once a period.

    agent: its name. A whole number is its id on the wire, and anything else is hashed, as the ROS 2 nodes' names are.
    state: at the start. It sets the axes.
    sources: those that it listens to, {source: weight}, a table's column, or graph.pred[agent]. With a range and none, anyone in range.
    keys: those of a scenario that concern one agent. They are period (0.02) and timeout (1) in seconds, selection, law,
        dynamics ("continuous" unless it has a body), tree, range, max_speed, spacing, vertical_spacing, body,
        map, obstacles, arena, tolerance and send.
    base: "differential" or "holonomic", for a real robot. It then allows for late cycles, and slows down if the base
        does worse than its body. With it go max_turn_rate (1.5 rad/s), reverse (True), facing (degrees from the
        formation's turn), base_speed (if less than the max_speed of all) and max_pose_age (0.5 s).
        With a spacing it needs a body.
    turn, hears_everyone, neighbor_timeout: as in the manual's page on embedding.

    What a person should know of, such as a wrong period, comes as a warning of the class Note.
    """

    def __init__(
        self,
        agent: Node,
        state: ArrayLike,
        sources: Mapping[Any, float] | Iterable[Node] = (),
        *,
        offset: ArrayLike | None = None,
        most_neighbors: int = 64,
        **keys: Any,
    ) -> None:
        weights = weights_of(sources, agent)
        self._agent = agent
        self._axes = len(vector_of(state))
        nodes = {sender_id(node): node for node in (agent, *weights)}

        def node_of(sender: int) -> Node:
            return nodes.get(sender, sender)

        self._node_of = node_of
        if keys.get("law") is not None and not callable(keys["law"]):
            raise InputError("law takes a function; leave it out for the paper's")
        self._code = code = OwnCode(keys.pop("selection") if callable(keys.get("selection")) else None, keys.pop("law", None), node_of)
        links = [(sender_id(source), weight) for source, weight in weights.items()]
        with map_as_file(keys) as own_keys:
            settings = to_keys(own_keys, "", None)
            self._core = _core.make_controller(sender_id(agent), links, vector_of(state), vector_of(offset), most_neighbors, settings, code.rule, code.law)

    def lead(
        self,
        input: ArrayLike,
        epoch: int = 1,
        *,
        gain: float = 1,
        rate: ArrayLike | None = None,
        turn: float = 0,
        turn_rate: float = 0,
        destination: ArrayLike | None = None,
        destination_turn: float | None = None,
    ) -> None:
        """Makes it a leader. A higher epoch replaces the leaders before, and the same one only changes the input.

        With a body, `rate` is how fast the input moves, and `turn` and `turn_rate` turn the formation, in degrees.
        Those that lose their leaders go to their places at `destination` and `destination_turn`, where the path ends.
        """
        if epoch < 0:
            raise InputError(f"{epoch} is no epoch; count them up from 1")
        on_each_axis = numpy.full(self._axes, input) if numpy.ndim(input) == 0 else input
        last_turn = None if destination_turn is None else math.radians(destination_turn)
        self._core.assign(epoch, gain, vector_of(on_each_axis), vector_of(rate), math.radians(turn), math.radians(turn_rate), vector_of(destination), last_turn)

    def follow_path(self, now: float, *, start: float, length: float, wait: float) -> PathTime:
        """For a leader with a body, once before each step: how far a path has come that begins at `start` and takes `length` seconds.

        It slows down once `behind` is half of `wait`, and stands at `wait`. All who lead share the time that it has lost.
        """
        return PathTime(*self._core.follow_path(now, start, length, wait))

    def receive(self, packet: bytes | bytearray | memoryview) -> str:
        """Any bytes are safe. Returns "accepted", or why they have no effect."""
        return self._core.receive(bytes(packet))

    def is_interested_in(self, other: Node) -> bool:
        """With `send`: whether it needs that agent's packets for the "interested", as it keeps it or could come near it."""
        return self._core.is_interested_in(sender_id(other))

    def step(self, now: float, measured: ArrayLike | None = None, *, heading: float | None = None, age: float = 0) -> Command:
        """`now` is in seconds, on a clock that the leaders share. Without a measured state it moves its own.

        heading: in radians. A differential base and `facing` need it.
        age: how many seconds older the pose is than the body's delay allows for.
        """
        command = self._core.step(now, None if measured is None else vector_of(measured), heading, age)
        if warning := command.warning:
            warn_of([f"agent {self._agent!r}: {warning.text(f'agent {self._node_of(warning.agent)!r}')}"])
        return Command(command.state(), command.velocity(), command.packet(), command.speed, command.turn_rate, command.standing, command.recipients)

    def correct(self, shift: ArrayLike, turn: float = 0) -> None:
        """Before the step whose pose a localizer has moved by `shift`, and by `turn` in radians, as the heading is.

        That is no motion of the base. For a while, a body stays farther off by what exceeds its pose_error.
        """
        self._core.correct(vector_of(shift), turn)

    def coast(self, now: float) -> None:
        """In place of a step, while a robot has no pose. Stop its base, and send nothing."""
        self._core.coast(now)

    def stand(self, unless_faster_than: float = math.inf) -> None:
        """Has the next measured step stand, and tell the others so. That is the only safe way to overrule a command."""
        self._core.stand(unless_faster_than)

    def trust_base(self) -> None:
        """Lets a base that was slowed down go at full speed again."""
        self._core.trust_base()

    def forget(self, other: Node) -> bool:
        """For one that fell silent nearby and was carried off: it is no obstacle any more. Returns whether it was one."""
        return self._core.forget(sender_id(other))

    def set_offset(self, offset: ArrayLike) -> None:
        """With a body: its place in a new formation."""
        self._core.set_offset(vector_of(offset))

    def see(self, obstacles: Iterable[Mapping[str, Any]]) -> bool:
        """Keeps clear of these too, in place of those seen before. With too many it returns False, and stands."""
        return self._core.see(to_keys({"obstacles": obstacles}, "", None))

    def scan(
        self, pose: ArrayLike, ranges: ArrayLike, *, angle_min: float, angle_increment: float, range_max: float, range_min: float = 0, drift: ArrayLike = (0, 0)
    ) -> None:
        """Takes the laser's own (x, y, yaw) in the shared frame, and the fields of a LaserScan.

        What the rays hit is avoided and routed round, until a later ray passes through it, or it has been in view for a
        second without a return. Robots that it hears are no walls. From then on, a base drives only where its lasers look.
        drift: the (x, y) by which the laser moves from one ray to the next, which is its velocity times time_increment.
            What it turns meanwhile belongs in angle_increment.
        """
        where, lengths = vector_of(pose), masked.filled(masked.asarray(ranges, dtype=numpy.float32), numpy.nan)
        if len(where) != 3 or lengths.ndim != 1:
            raise InputError(f"the pose has {len(where)} numbers, and the ranges the shape {lengths.shape}; give (x, y, yaw), and one range a ray")
        if len(way := vector_of(drift)) != 2:
            raise InputError(f"the drift has {len(way)} numbers; give (x, y)")
        self._core.scan(where, lengths, angle_min, angle_increment, range_max, range_min, way)

    @property
    def kept(self) -> list[Node]:
        """The sources that it keeps. Those that it was not told of show as their ids."""
        return list(map(self._node_of, self._core.kept_sources()))

    @property
    def epoch(self) -> int:
        """The newest that it knows of. To take over the lead, call `lead` with the next."""
        return self._core.epoch

    @property
    def turn(self) -> float:
        """With a body: what it takes the formation's turn to be, in degrees."""
        return math.degrees(self._core.turn)

    @property
    def behind(self) -> float:
        """With a body: the longest way that it, or any farther from the leaders, has left to its place."""
        return self._core.behind

    @property
    def reached(self) -> bool:
        """Whether word from a leader reaches it."""
        return self._core.reached

    @property
    def jammed(self) -> bool:
        """Whether others have long kept it from getting anywhere. Never while it stands."""
        return self._core.jammed

    @property
    def blocked(self) -> bool:
        """Whether obstacles or the arena keep it from its place."""
        return self._core.blocked
