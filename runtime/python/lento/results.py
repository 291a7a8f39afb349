"""A run that has ended."""

from __future__ import annotations

import base64
import html
import json
import os
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy

from . import _core
from .errors import InputError, optional_module
from .exiting import end_threads_first, remove_folder
from .nodes import Agents, Array, Graph, Names, Node
from .plots import Shown, plot


class ScratchFolder:
    """A folder that goes with the last reference to this."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="lento-"))
        weakref.finalize(self, remove_folder, self.path, os.getpid())
        end_threads_first()

    def __getstate__(self) -> dict[str, Any]:
        """A copy may outlive this, or go to another process, so it takes the files along."""
        return {"files": {path.relative_to(self.path): path.read_bytes() for path in self.path.rglob("*") if path.is_file()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        ScratchFolder.__init__(self)
        for name, content in state["files"].items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_bytes(content)


def identity_of(folder: Path) -> tuple[int, int] | None:
    summary = folder / "summary.json"
    return (summary.stat().st_ino, summary.stat().st_mtime_ns) if summary.exists() else None


class Run:
    """What `run` and `load` return.

    agents: the network's own nodes, in its order.
    time: the recorded times, of shape (times,).
    states: of shape (times, agents, axes).
    summary: summary.json, whose "phases" have "settling_time", "links_kept" and more.
    folder: the run folder.
    """

    def __init__(self, folder: Path, agents: Agents, recording: _core.Recording, scratch: ScratchFolder) -> None:
        self.folder = folder
        self.agents: list[Node] = list(agents.nodes)
        self.time: Array = numpy.array(recording.times)
        self.states: Array = agents.in_own_order(recording.take_states())
        self._identity = identity_of(folder)
        text = (folder / "summary.json").read_text(encoding="utf-8") if self._identity else "{}"
        self.summary: dict[str, Any] = agents.with_nodes(json.loads(text))
        self._agents = agents
        self._scratch = scratch
        self._is_temporary = folder.parent == scratch.path

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if self._is_temporary and self.folder.parent != self._scratch.path:
            self.folder = self._scratch.path / self.folder.name
            self._identity = identity_of(self.folder)

    def _own_folder(self) -> Path:
        if identity_of(self.folder) != self._identity:
            raise InputError(f"{self.folder} no longer holds this run; give each run its own out=")
        return self.folder

    def _stored(self) -> _core.Folder:
        return _core.Folder(self._own_folder())

    @cached_property
    def estimates(self) -> Array | None:
        """With a body: what each agent takes the input to be, shaped as `states`."""
        stored = self._stored()
        return self._agents.in_own_order(stored.estimates().take_states()) if stored.has_estimates else None

    @cached_property
    def events(self) -> list[dict[str, Any]]:
        """Switches, faults, jams and the like, each with its "time" and "event"."""
        lines = (self._own_folder() / "events.jsonl").read_bytes().split(b"\n")[:-1]
        return [self._agents.with_nodes(json.loads(line)) for line in lines]

    def kept_graph(self, at: float | None = None) -> Graph:
        """A DiGraph of the links that are kept and work at that time, by default at the end, with their weights."""
        return self._agents.graph(self._stored().kept_links(at))

    def to_pandas(self) -> Any:
        """A DataFrame with the columns time, agent, x0, x1…"""
        pandas = optional_module("pandas")
        times, agents, axes = self.states.shape
        nodes = pandas.Series(self.agents, dtype=None if len(set(map(type, self.agents))) == 1 else object).to_numpy()
        columns = {f"x{axis}": self.states[:, :, axis].flatten() for axis in range(axes)}
        return pandas.DataFrame({"time": numpy.repeat(self.time, agents), "agent": numpy.tile(nodes, times), **columns})

    def report(self, page: str | os.PathLike[str] = "report.html") -> Path:
        """Writes one offline page, with its figures in figures/ beside it, and returns its path. It replaces only a page of Lento's."""
        return _core.write_report(self._own_folder(), Path(page))

    def plot(self, kind: str | None = None, *, ax: Any = None, axis: int | None = None, label: str | None = None) -> Any:
        """Draws with Matplotlib, and returns the figure. By default that is the states and the network, side by side.

        kind: "states", with the input; "error", on a log scale; or "network", with the links that are dropped at the end.
        ax: the axes to draw on. With it, `kind` is "states" by default.
        axis: of the states. By default the first, or for positions their paths, and for the error the worst.
        label: for the error's line, to tell several runs on the same axes apart.
        """
        leaders = [phase["leaders"] for phase in self.summary.get("phases") or [{"leaders": []}]]
        return plot(Shown(self._stored(), self._agents, self.time, self.states, leaders, axis, label), kind, ax)

    def __repr__(self) -> str:
        return f"<lento.Run of {len(self.agents)} agents until {self.time[-1]:g}: {self.summary.get('status')}>"

    def __str__(self) -> str:
        return self._stored().text()

    def _repr_html_(self) -> str:
        figures = self.report(self._scratch.path / "shown/report.html").with_name("figures")
        names = ("swarm", "trailing") if self._stored().has_positions else ("trajectories", "trajectories-x0", "error")
        paths = [path for name in names if (path := figures / f"{name}.svg").exists()]
        images = [f'<img alt="{path.stem}" src="data:image/svg+xml;base64,{base64.b64encode(path.read_bytes()).decode()}">' for path in paths]
        return f"<pre>{html.escape(str(self))}</pre>{''.join(images)}"


def load(folder: str | os.PathLike[str]) -> Run:
    """Opens a run folder. It knows agents only by name, so they are strings."""
    stored = _core.Folder(Path(folder))
    return Run(Path(folder).absolute(), Agents(Names(), stored.names), stored.states(), ScratchFolder())
