"""Draws a run with Matplotlib."""

from functools import partial
from typing import Any

import numpy

from . import _core
from .errors import optional_module
from .nodes import Agents, Array, Node

FOLLOWER, LEADER, LINK = "#0072B2", "#E69F00", "#56B4E9"  # As in the report.
MOST_LINES, MOST_ARROWS, MOST_LABELS = 200, 400, 40


def draw_states(axes: Any, stored: _core.Folder, time: Array, states: Array, leads: Any) -> None:
    shown = leads | (numpy.arange(len(leads)) % (len(leads) // MOST_LINES + 1) == 0)
    for chosen, color, width in ((shown & ~leads, FOLLOWER, 0.8), (leads, LEADER, 1.8)):
        some = states[:, chosen][:, :MOST_LINES]
        if some.size:
            axes.plot(some[:, :, 0] if stored.has_positions else time, some[:, :, int(stored.has_positions)], color=color, linewidth=width)
    sample = "" if shown.all() else f", a sample of {shown.sum()}"
    if stored.has_positions:
        axes.set(title="Paths" + sample, xlabel="x0", ylabel="x1", aspect="equal")
    else:
        axes.set(title="States" + sample, xlabel="time (s)" if stored.counts_seconds else "round", ylabel="x0")


def draw_network(axes: Any, stored: _core.Folder, agents: Agents, last_states: Array, leaders: list[Node]) -> None:
    if stored.has_positions:
        places = dict(zip(agents.ids.tolist(), map(tuple, last_states[:, :2])))
    else:
        drawing = stored.drawing()
        places = dict(zip(drawing.agents, drawing.positions))
    kept = stored.kept_links(None)
    lines = [(places[source], places[target]) for source, target in zip(kept.sources, kept.targets) if source in places and target in places]
    if len(lines) > MOST_ARROWS:
        axes.add_collection(optional_module("matplotlib.collections").LineCollection(lines, color=LINK, linewidth=0.5))
    else:
        for start, end in lines:
            axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": LINK, "shrinkA": 4, "shrinkB": 4})
    colors = [LEADER if agents.by_id[agent] in leaders else FOLLOWER for agent in places]
    axes.scatter(*zip(*places.values()), c=colors, s=40 if len(places) <= MOST_LABELS else 12, zorder=3)
    for agent, place in places.items() if len(places) <= MOST_LABELS else ():
        axes.annotate(str(agents.by_id[agent]).replace("$", r"\$"), place, (5, 5), textcoords="offset points", fontsize=8)
    part = "" if len(places) == len(agents.nodes) else f", among the {len(places)} nearest to the leaders"
    axes.set(title="Kept links at the end" + part, aspect="equal")
    axes.axis("on" if stored.has_positions else "off")


def close_when_shown(figure: Any, **_: object) -> dict[str, str]:
    """A notebook shows a cell's value, and then every figure that is still open."""
    optional_module("matplotlib.pyplot").close(figure)
    return {}


def plot(stored: _core.Folder, agents: Agents, time: Array, states: Array, leaders: list[Node]) -> Any:
    figure, (left, right) = optional_module("matplotlib.pyplot").subplots(1, 2, figsize=(11, 4.2), layout="constrained")
    leading = set(leaders)
    draw_states(left, stored, time, states, numpy.array([node in leading for node in agents.nodes]))
    draw_network(right, stored, agents, states[-1], leaders)
    figure._repr_mimebundle_ = partial(close_when_shown, figure)
    return figure
