"""Turns a plant and inputs that are functions of time into a scenario's keys."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from . import _core
from .errors import InputError

MOST_SAMPLES = 1_000_000


def take_plant(keys: dict[str, Any]) -> None:
    """Replaces a system such as SciPy's or python-control's by its matrices."""
    plant = keys.get("plant")
    if hasattr(plant, "A") and hasattr(plant, "B"):
        system: Any = plant
        if getattr(system, "dt", None):
            raise InputError(f"plant: this system has a sampling time, {system.dt}; give the one in continuous time")
        keys["plant"] = {"A": system.A, "B": system.B}
    if (coupling := keys.pop("coupling", None)) is not None:
        keys["plant.coupling"] = coupling


def with_functions(keys: Mapping[str, Any], replace: Callable[[dict[str, Any], float], None]) -> dict[str, Any]:
    """A copy in which `replace(phase, end)` has changed each phase whose input is a function."""
    copy = dict(keys)
    leaders = [copy["leaders"]] if isinstance(copy.get("leaders"), Mapping) else copy.get("leaders")
    phases = [copy]
    if isinstance(leaders, (list, tuple)) and len(leaders) > 0 and all(isinstance(phase, Mapping) for phase in leaders):
        copy["leaders"] = phases = [dict(phase) for phase in leaders]
    for phase, end in zip(phases, [*(later.get("at", 0) for later in phases[1:]), math.inf]):
        if callable(phase.get("input")):
            replace(phase, end)
    return copy


def sample_inputs(keys: Mapping[str, Any], plan_of: Callable[[dict[str, Any]], _core.Plan]) -> dict[str, Any]:
    """Makes a path of each input that is a function of time, with a point for every step."""
    functions = []

    def hold(phase: dict[str, Any], _end: float) -> None:
        if phase.get("path") is not None:
            raise InputError("input is a function of time, and so is path; give one of them")
        functions.append(phase["input"])
        phase["input"] = phase["input"](phase.get("at", 0))

    held = with_functions(keys, hold)
    if not functions:
        return dict(keys)
    plan = plan_of(held)
    duration, step = None if plan.until_settled else plan.duration, plan.step_length
    if plan.until_settled and keys.get("duration") is None:  # The default cannot be to wait for a moving input.
        duration = min(plan.usual_duration, plan.duration or math.inf)
        keys = {**keys, "duration": duration}
    if duration is None or duration / step > MOST_SAMPLES:
        raise InputError(f"an input that is a function of time needs a duration of up to {MOST_SAMPLES:,} steps; give one, or call set_input on a Simulation")
    last = duration

    def sample(phase: dict[str, Any], end: float) -> None:
        start, function = phase.get("at", 0), phase["input"]
        steps = range(math.ceil(start / step - 1e-9), math.floor(min(end, last) / step + 1e-9) + 1)
        times = [max(float(f"{index * step:.15g}"), start) for index in steps] or [start]
        phase["path"] = [{"at": time, "input": function(time)} for time in times]
        phase["input"] = phase["path"][0]["input"]

    return with_functions(keys, sample)
