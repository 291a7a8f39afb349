"""Draws a run with Matplotlib."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy

from . import _core
from .errors import InputError, optional_module
from .nodes import Agents, Array, Node

FOLLOWER, LEADER, LINK, DROPPED = "#0072B2", "#E69F00", "#56B4E9", "#BBBBBB"  # As in the report.
MOST_LINES, MOST_ARROWS, MOST_LABELS = 200, 400, 40


@dataclass(frozen=True)
class Shown:
    stored: _core.Folder
    agents: Agents
    time: Array
    states: Array
    leaders: list[list[Node]]  # By phase.
    axis: int | None
    label: str | None

    @property
    def time_label(self) -> str:
        return "time (s)" if self.stored.counts_seconds else "round"


def draw_states(axes: Any, run: Shown) -> None:
    leading = {node for phase in run.leaders for node in phase}
    leads = numpy.array([node in leading for node in run.agents.nodes])
    shown = leads | (numpy.arange(len(leads)) % (len(leads) // MOST_LINES + 1) == 0)
    are_paths = run.stored.has_positions and run.axis is None

    def draw(some: Any, label: str, **style: object) -> None:
        if some.size:
            lines = axes.plot(some[:, :, 0] if are_paths else run.time, some[:, :, 1 if are_paths else run.axis or 0], **style)
            lines[0].set_label(label)

    draw(run.states[:, shown & ~leads], "followers" + ("" if shown.all() else " (a sample)"), color=FOLLOWER, linewidth=0.8)
    draw(run.states[:, leads][:, :MOST_LINES], "leaders", color=LEADER, linewidth=1.8)
    inputs = run.stored.inputs(run.time.tolist()).take_states()
    distinct = [index for index in range(inputs.shape[1]) if index == 0 or (abs(inputs[:, index] - inputs[:, 0]) > 0).any()]
    draw(inputs[:, distinct], "input", color="black", linestyle="--", linewidth=1.2)
    if are_paths:
        axes.set(xlabel="x0", ylabel="x1", aspect="equal")
    else:
        axes.set(xlabel=run.time_label, ylabel=f"x{run.axis or 0}")
    axes.legend()


def draw_error(axes: Any, run: Shown) -> None:
    errors: Any = abs(run.stored.errors().take_states())
    chosen = errors if run.axis is None else errors[:, :, run.axis]
    greatest = numpy.fmax.reduce(chosen.reshape(len(run.time), -1), axis=1)
    if not (greatest > 0).any():
        raise InputError("this run has no error to draw: it is zero, or the summary's notes say why it is not measured")
    axes.semilogy(run.time, numpy.where(greatest > 0, greatest, numpy.nan), label=run.label)
    axes.set(xlabel=run.time_label, ylabel="greatest error" + ("" if run.axis is None else f" of x{run.axis}"))
    if run.label is not None:
        axes.legend()


def draw_links(axes: Any, lines: list[Any], label: str, color: str, style: str, has_arrows: bool) -> None:
    if lines:
        axes.plot([], [], color=color, linestyle=style, label=label)
    if has_arrows:
        for start, end in lines:
            axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": color, "linestyle": style, "shrinkA": 4, "shrinkB": 4, "connectionstyle": "arc3,rad=0.12"})
    else:
        axes.add_collection(optional_module("matplotlib.collections").LineCollection(lines, color=color, linestyle=style, linewidth=0.5))


def draw_network(axes: Any, run: Shown) -> None:
    stored, agents = run.stored, run.agents
    if stored.has_positions:
        places = dict(zip(agents.ids.tolist(), map(tuple, run.states[-1][:, :2])))
    else:
        drawing = stored.drawing()
        places = dict(zip(drawing.agents, drawing.positions))

    def ends_of(links: _core.Links) -> set[tuple[int, int]]:
        return {(source, target) for source, target in zip(links.sources, links.targets) if source in places and target in places}

    kept = ends_of(stored.kept_links(None))
    # With a range, the folder's other links are mostly those that have gone out of it.
    dropped = set() if stored.has_range else ends_of(stored.links()) - kept
    for some, label, color, style in ((dropped, "dropped", DROPPED, ":"), (kept, "kept", LINK, "-")):
        lines = [(places[source], places[target]) for source, target in sorted(some)]
        draw_links(axes, lines, label, color, style, len(kept) + len(dropped) <= MOST_ARROWS)
    for label, color in (("followers", FOLLOWER), ("leaders", LEADER)):
        if points := [place for agent, place in places.items() if (agents.by_id[agent] in run.leaders[-1]) == (color == LEADER)]:
            axes.scatter(*zip(*points), c=color, s=40 if len(places) <= MOST_LABELS else 12, zorder=4, label=label)
    for agent, place in places.items() if len(places) <= MOST_LABELS else ():
        axes.annotate(str(agents.by_id[agent]).replace("$", r"\$"), place, (5, 5), textcoords="offset points", fontsize=8)
    part = None if len(places) == len(agents.nodes) else f"the {len(places)} nearest to the leaders"
    axes.legend(title=part, loc="upper center", bbox_to_anchor=(0.5, -0.08 * stored.has_positions), ncol=4, frameon=False, fontsize=8)
    axes.set(aspect="equal")
    axes.axis("on" if stored.has_positions else "off")


def close_when_shown(figure: Any, **_: object) -> dict[str, str]:
    """A notebook shows a cell's value, and then every figure that is still open."""
    optional_module("matplotlib.pyplot").close(figure)
    return {}


def plot(run: Shown, kind: str | None, axes: Any) -> Any:
    kinds = {"states": draw_states, "error": draw_error, "network": draw_network}
    if kind is not None and kind not in kinds:
        raise InputError(f"{kind!r} is no kind of plot; give one of {', '.join(kinds)}")
    if run.axis is not None and run.axis not in range(run.states.shape[2]):
        raise InputError(f"the states have no axis {run.axis!r}; give one from 0 to {run.states.shape[2] - 1}")
    if axes is not None:
        kinds[kind or "states"](axes, run)
        return axes.figure
    drawn = [kind] if kind else ["states", "network"]
    figure, all_axes = optional_module("matplotlib.pyplot").subplots(1, len(drawn), figsize=(5.5 * len(drawn), 4.2), layout="constrained", squeeze=False)
    for one, own_axes in zip(drawn, all_axes[0]):
        kinds[one](own_axes, run)
    figure._repr_mimebundle_ = partial(close_when_shown, figure)
    return figure
