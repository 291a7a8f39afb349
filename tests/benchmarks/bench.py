"""What the benchmarks share: running the programs, and printing a table."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
PROGRAMS = SOURCE / "build/bin"
SCRATCH_HOLDER = tempfile.TemporaryDirectory(prefix="lento-benchmarks-")
SCRATCH = Path(SCRATCH_HOLDER.name)
OUT = SCRATCH / "out"

Words = list[object]


@dataclass(frozen=True)
class Measured:
    seconds: float
    work: float
    peak_bytes: float

    @property
    def rate(self) -> float:
        return self.work / self.seconds


def output_of(*words: object) -> str:
    return subprocess.run(list(map(str, words)), check=True, stdout=subprocess.PIPE, text=True).stdout


def scenario(name: str, kind: str, agents: int, duration: float, **more: object) -> Path:
    """Agent 1 leads a generated network. Only the first and last states are recorded, unless `more` says otherwise."""
    network = {"generate": {"kind": kind, "agents": agents}}
    keys = {"network": network, "leaders": [{"agents": [1], "input": 1}], "duration": duration, "record": {"states": 0}}
    path = SCRATCH / f"{name}.yaml"
    path.write_text(json.dumps({**keys, **more}))
    return path


def with_program(words: Words) -> Words:
    """A path in front names another build's program."""
    return words if isinstance(words[0], Path) else [PROGRAMS / "lento-measure", *words]


def measure(*contenders: Words, repeats: int = 3) -> list[Measured]:
    """The median of each. They take turns, so that a slow spell of the machine hits all alike."""
    turns = [
        [Measured(**json.loads(output_of(*with_program(words)))) for words in contenders] for _ in range(repeats)
    ]
    return [
        Measured(median(run.seconds for run in runs), runs[0].work, median(run.peak_bytes for run in runs))
        for runs in zip(*turns)
    ]


def actors(path: Path, threads: int = 2, processes: int = 1) -> Words:
    return ["lento", path, threads, processes, OUT]


def last_summary() -> Any:
    return json.loads((OUT / "summary.json").read_text())


def summary_of(path: Path) -> Any:
    output_of(PROGRAMS / "lento", "run", path, "--out", OUT, "--force", "--no-report")
    return last_summary()


def row(what: str, result: str, target: str = "") -> None:
    print(f"| {what} | {result} | {target} |", flush=True)
