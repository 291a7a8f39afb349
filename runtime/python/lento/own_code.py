"""What a rule or a law in Python sees, and what it answers."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import _core
from .nodes import Array, Node
from .tables import in_axis_order


@dataclass(slots=True, eq=False)
class Source:
    """One that the agent has heard, and that is neither silent nor cut off. Its state is less its offset."""

    agent: Node
    weight: float
    state: Array
    value: float
    kept: bool
    id: int = field(repr=False)


@dataclass(slots=True, eq=False)
class Me:
    """One agent in one step. It is a copy, so it can be kept.

    A rule returns the `sources` that it wants, and may set `value`: one number, 0 at the start of an epoch, that goes
    out with the next message. A law returns the change of the state over this step. `memory` is a dictionary that
    lasts from one call for this agent to the next, until a crash; a rule and a law each have their own. `time` is that of
    the start of this step, and `step` its length.

    With a body, a law is also asked about the estimate's "rate", "turn", "way_left" and "turn_left", each with a memory
    of its own. `part` tells which of them `state`, `input` and the sources' states hold.
    """

    agent: Node
    state: Array
    leads: bool
    gain: float
    input: Array
    epoch: int
    value: float
    sources: list[Source]
    memory: dict[Any, Any]
    part: str = "value"
    time: float = 0
    step: float = 1


Rule = Callable[[Me], Iterable[Source]]
Law = Callable[[Me], ArrayLike]
NodeOf = Callable[[int], Node]
Adapter = Callable[[_core.View, dict[Any, Any]], object]


@dataclass(slots=True)
class Choice:
    value: float
    wanted: set[int]


def me_of(view: _core.View, memory: dict[Any, Any], node_of: NodeOf) -> Me:
    states, ids = view.states, view.agents
    sources = list(map(Source, map(node_of, ids), view.weights, states[2:], view.values, view.kept, ids))
    return Me(node_of(view.agent), states[0], view.leads, view.gain, states[1], view.epoch, view.value, sources, memory, view.part, view.time, view.step)


def call(function: Callable[[Me], Any], me: Me) -> Any:
    memory = me.memory
    answer = function(me)
    if me.memory is not memory:
        memory.clear()
        memory.update(me.memory)
    return answer


class OwnCode:
    """Holds a rule and a law for the library, which gets weak references: the garbage collector cannot see into it."""

    def __init__(self, rule: Rule | None, law: Law | None, node_of: NodeOf) -> None:
        self._adapters = [rule_adapter(rule, node_of), law_adapter(law, node_of)]
        self.rule, self.law = (adapter and weakref.proxy(adapter) for adapter in self._adapters)


def rule_adapter(rule: Rule | None, node_of: NodeOf) -> Adapter | None:
    if rule is None:
        return None
    given = rule

    def choose(view: _core.View, memory: dict[Any, Any]) -> Choice:
        me = me_of(view, memory, node_of)
        answer = call(given, me)
        wanted = list(answer) if hasattr(answer, "__iter__") else [answer]
        for one in wanted:
            if not isinstance(one, Source):
                raise TypeError(f"a rule returns some of me.sources, not {one!r}")
        return Choice(float(me.value), {source.id for source in wanted})

    return choose


def law_adapter(law: Law | None, node_of: NodeOf) -> Adapter | None:
    if law is None:
        return None
    given = law

    def change(view: _core.View, memory: dict[Any, Any]) -> Array:
        me = me_of(view, memory, node_of)
        axes, answer = len(me.state), call(given, me)
        if answer is None:
            raise TypeError("a law returns the change of the state, not None")
        array = numpy.asarray(in_axis_order(answer), dtype=float)
        return numpy.full(axes, array) if array.ndim == 0 else array.ravel()

    return change
