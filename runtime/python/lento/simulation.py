"""A scenario to step."""

from __future__ import annotations

import contextlib
import json
import operator
import os
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import _core
from .errors import InputError, RunError, warn_of
from .keywords import prepare, to_keys
from .nodes import Array, Graph, Node
from .own_code import OwnCode
from .tables import floats_of, is_labelled, rows_of
from .waiting import Waiting


class Simulation:
    """A network in a plain loop, with the same results as `run`, and its network and keywords. It needs no duration.

    simulation = lento.Simulation(graph, leaders=[1], selection=my_rule)
    simulation.step(10)
    simulation.states, simulation.kept_graph()

    With out= it writes a run folder, which is whole after `finish` or a `with` block.
    """

    def __init__(self, network: Any, *, out: str | os.PathLike[str] | None = None, force: bool = False, **keys: Any) -> None:
        prepared = prepare(network, keys)
        self._code = code = OwnCode(prepared.rule, prepared.law, prepared.agents.by_id.__getitem__)
        with Waiting() as waiting:
            self._core = _core.Simulation(prepared.plan, code.rule, code.law, None if out is None else Path(out).absolute(), bool(force), waiting.poll)
        self._agents = prepared.agents
        self._lock = threading.RLock()
        self._is_changing = False
        self.agents: list[Node] = list(prepared.agents.nodes)

    @contextlib.contextmanager
    def _changing(self) -> Iterator[None]:
        with self._lock:
            if self._is_changing:
                raise RunError("a rule or a law cannot step or change its own simulation")
            self._is_changing = True
            try:
                yield
            finally:
                self._is_changing = False

    @property
    def time(self) -> float:
        """In rounds, or in seconds if continuous or with a body."""
        with self._lock:
            return self._core.time

    @property
    def states(self) -> Array:
        """A new array of shape (agents, axes)."""
        with self._lock:
            return self._agents.in_own_order(self._core.states())

    def kept_graph(self) -> Graph:
        """A DiGraph of the links that the agents keep now, with their weights."""
        with self._lock:
            return self._agents.graph(self._core.kept_links())

    def step(self, count: int = 1) -> bool:
        """Takes that many steps, or as many as the duration leaves. Returns whether any are left."""
        if operator.index(count) < 0:
            raise InputError(f"{count} is no number of steps; a simulation cannot go back")
        with self._changing(), Waiting() as waiting:
            return self._core.step(operator.index(count), waiting.poll)

    def switch_leaders(self, agents: Any, input: ArrayLike | None = None, **keys: Any) -> None:
        """Starts a phase at the next step. `keys` are a phase's, such as gain, path, turn or formation."""
        phase = {"agents": agents, "input": 1 if input is None and "path" not in keys else input, **keys}
        with self._changing(), Waiting() as waiting:
            self._core.switch_leaders(to_keys(phase, "", self._agents.names), waiting.poll)

    def set_input(self, input: ArrayLike) -> None:
        """Gives the leaders a new input from the next step on, and leaves the selection as it is."""
        with self._changing():
            self._core.set_input(floats_of(input).ravel().tolist())

    def set_states(self, states: ArrayLike | Mapping[Node, ArrayLike]) -> None:
        """Takes what your own plant made of the last step: an array as `states`, or for some {agent: state} or a Series."""
        if is_labelled(states):
            current = self.states
            rows = dict(zip(self.agents, current))
            for node, state in rows_of(states, self.agents):
                if node not in rows:
                    raise InputError(f"{node!r} is not an agent")
                rows[node][:] = floats_of(state)
            states = current
        given = floats_of(states)
        if given.ndim not in (1, 2) or len(given) != len(self.agents):
            raise InputError(f"the states have the shape {given.shape}; give a row for each of the {len(self.agents)} agents")
        with self._changing():
            self._core.set_states(numpy.asfortranarray(given.reshape(len(given), -1)[numpy.argsort(self._agents.ids)]))

    def finish(self) -> dict[str, Any]:
        """Ends it here, completes any folder, and returns the summary."""
        with self._changing(), Waiting() as waiting:
            text, cautions = self._core.finish(waiting.poll)
        summary = self._agents.with_nodes(json.loads(text))
        warn_of(cautions + summary["warnings"])
        return summary

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *_: object) -> None:
        self.finish()
