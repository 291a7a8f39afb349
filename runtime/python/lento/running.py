"""Runs a scenario to its end."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from . import _core
from .command import PROGRAM
from .errors import InputError, warn_of
from .keywords import prepare
from .own_code import OwnCode
from .results import Run, ScratchFolder
from .waiting import Waiting


def run(
    network: Any,
    *,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    threads: int | None = None,
    processes: int = 1,
    progress: bool | None = None,
    **keys: Any,
) -> Run:
    """Runs a network on the actors, or with a rule or a law in Python in a plain loop.

    network: one of these. For a link u → v, v listens to u.
        A NetworkX graph. Undirected edges go both ways, parallel ones add up, and weight= names the attribute.
        A NumPy or SciPy matrix, whose agents are numbered from 0. Unless it is symmetric, say rows="sources", as in
            NetworkX, or rows="listeners", as in control papers.
        A DataFrame of links, with source_column= and target_column= if their names do not tell.
        A network file or a scenario file, whose agents are strings.
        A count, with range=, for agents from 1 that hear whoever is near.
        A dictionary such as {"generate": {"kind": "grid", "agents": 100}}.
        A list of (time, network), for links that come and go. With repeat= it starts over after that time.
    out: the run folder, which force=True overwrites. By default a temporary one, which lasts as long as the result.
    threads, processes: by default all cores, in this process. The results do not depend on them.
    progress: whether a long run shows a bar. By default it does in a terminal or a notebook.

    Every key of a scenario is a keyword, and overrules that of a scenario file. The main ones:
        leaders: agents, which hear input= (default 1) with gain=, or follow path=[(time, x, y), …].
            input= may be a function of time.
            Or phases, as in [{"at": 0, "agents": [1], "input": 0.1}, {"at": 50, "agents": [6], "input": 0.9}].
        selection: "probe", "lag", "tempo", "eigenvector", "none", or a function of a `Me`. The default is "probe",
            "lag" with a body, and "none" where leaders disagree.
        law: a function of a `Me`, in place of the paper's.
        duration: in rounds, or in seconds with dynamics="continuous" or a body. The default is "settled", which
            runs until the last phase has settled, or until max_duration=. Where it may never settle, as under noise or a
            law of your own, the default is 200 plus 10 for each link between the leaders and the farthest agent.
        plant: {"A": …, "B": …, "K": …}, or anything with .A and .B; and coupling="estimate" or "direct".
        faults={"noise": {"link": 0.1}, "quantum": 0.05, "events": [{"at": 9, "lie": 4, "state": 5}]}.
        initial, offsets: {agent: value}, or an array with a row for each agent.
        seed, tree, tolerance, step, record={"states": every}.
        timing="free" with faults={"loss": 0.3, "delay": [0, 5], "events": [{"at": 9, "crash": 4}]},
            and send={"every": 10, "within": 0.01}, to have agents speak only when they have news.
        range, max_speed, spacing, start={"shape": "grid"}, formation, body={"max_acceleration": 1}, obstacles, arena.
        map: map_server's YAML file, or {"cells": array, "resolution": 0.05, "origin": (x, y)}, whose first row is at
            the origin, and in which all but 0 blocks. path={"to": (x, y)} takes the input along a route,
            and wait=2 has it stand while a body is that far behind.

    Raises InputError for bad input, RunError if the run fails, and whatever a rule or a law raises. Ctrl-C completes
    the folder, and then raises KeyboardInterrupt.
    """
    prepared = prepare(network, keys, must_end=True)
    plan, agents = prepared.plan, prepared.agents
    has_own_code = prepared.rule is not None or prepared.law is not None
    if (threads is not None and threads < 1) or processes < 1 or (has_own_code and processes > 1):
        raise InputError("threads and processes must be at least 1, and a rule or a law in Python runs in one process")
    scratch = ScratchFolder()
    folder = scratch.path / "run" if out is None else Path(out).absolute()
    options = _core.RunOptions(folder, bool(force), int(threads or 0), int(processes), PROGRAM, out is None)
    with Waiting(None if plan.until_settled else plan.duration, progress) as waiting:
        if has_own_code:
            code = OwnCode(prepared.rule, prepared.law, agents.by_id.__getitem__)
            recording = _core.run_in_loop(plan, options, code.rule, code.law, waiting.poll)
        else:
            recording = _core.run_on_actors(plan, options, waiting.poll)
    result = Run(folder, agents, recording, scratch)
    warn_of(recording.cautions + result.summary["warnings"])
    return result
