"""Bodies on floors that are as large and as ragged as those that SLAM gives."""

import itertools
import json
import math
from pathlib import Path
from typing import Any

import lento
import numpy
import scipy.sparse
from bench import OUT, SCRATCH, measure, row
from scipy import ndimage

Array = Any  # Debian's NumPy is too old for exact shapes.
SPACING, SPEED, STEP = 0.4, 0.5, 0.05
BODY = {"max_speed": SPEED, "spacing": SPACING, "body": {"max_acceleration": 1}}


def drawn(height: int, width: int) -> Array:
    """Which cells of 5 cm are free: rooms with doors, some shut, walls that are frayed, and furniture."""
    dice, free = numpy.random.default_rng(1), numpy.ones((height, width), bool)
    rows, columns = (numpy.cumsum(dice.integers(70, 150, size // 70)) for size in free.shape)
    for view, walls, crossings in ((free, rows, columns), (free.T, columns, rows)):
        for at in walls[walls < len(view) - 40]:
            view[at : at + 3] = False
            for start, end in itertools.pairwise([0, *crossings]):
                door = dice.integers(start + 8, end - 28)
                view[at : at + 3, door : door + dice.integers(16, 24)] = dice.random() < 0.7
    for row_, column in dice.integers(0, free.shape, (free.size // 1500, 2)):
        free[row_ : row_ + dice.integers(1, 12), column : column + dice.integers(1, 12)] = False
    return free & ~(ndimage.binary_dilation(~free) & (dice.random(free.shape) < 0.3))


class Floor:
    def __init__(self, free: Array, cell: float = 0.05) -> None:
        self.cell, self.file = cell, SCRATCH / f"floor-{free.size}.yaml"
        self.file.with_suffix(".pgm").write_bytes(b"P5 %d %d 1\n" % free.shape[::-1] + free[::-1].tobytes())
        keys = {"image": f"{self.file.stem}.pgm", "resolution": cell, "origin": [0, 0, 0], "negate": 0}
        self.file.write_text(json.dumps({**keys, "occupied_thresh": 0.65, "free_thresh": 0.2}))
        self.room = (ndimage.distance_transform_edt(numpy.pad(free, 1))[1:-1, 1:-1] - 0.5) * cell
        parts = ndimage.label(self.room >= 0.7 * SPACING)[0]
        self.is_open = parts == numpy.bincount(parts[parts > 0]).argmax()

    def points(self, count: int, seed: int, among: Array = None) -> Array:
        """Far enough from the walls and from one another."""
        stride = math.ceil(1.5 * SPACING / self.cell)
        cells = stride * numpy.argwhere((self.is_open if among is None else among)[::stride, ::stride])
        return (numpy.random.default_rng(seed).permutation(cells)[:count, ::-1] + 0.5) * self.cell

    def scenario(self, name: str, starts: Array, inputs: Array, **keys: object) -> Path:
        names = [str(number + 1) for number in range(len(starts))]
        leaders = [{"at": index, "agents": names, "input": goal} for index, goal in enumerate(inputs.tolist())]
        own = {"network": {"agents": len(starts), "range": 2.5}, "initial": dict(zip(names, starts.tolist())), "leaders": leaders}
        path = SCRATCH / f"{name}.yaml"
        path.write_text(json.dumps({**BODY, **own, "step": STEP, "duration": 60, "record": {"states": 0}, "map": str(self.file), **keys}))
        return path

    def shortest(self, start: Array) -> Array:
        """To each cell, over moves in 32 directions, which come within 1.4% of a straight line."""
        least_room = 0.55 * SPACING + 0.21 * self.cell  # What a gap must have, and what `room` may be too great by at a corner.
        ids = numpy.where(self.room >= least_room, numpy.arange(self.room.size).reshape(self.room.shape), -1)
        framed, links = numpy.pad(ids, 3, constant_values=-1), []
        for down, right in itertools.product(range(4), range(-3, 4)):
            if math.gcd(down, right) == 1 and (down, right) != (0, -1):
                other = numpy.roll(framed, (-down, -right), (0, 1))[3:-3, 3:-3]
                both = (ids >= 0) & (other >= 0)
                links.append((ids[both], other[both], numpy.full(both.sum(), math.hypot(down, right) * self.cell)))
        one, other, length = map(numpy.concatenate, zip(*links))
        graph = scipy.sparse.csr_matrix((length, (one, other)), shape=(ids.size,) * 2)
        return scipy.sparse.csgraph.dijkstra(graph, False, ids[self.index(start)]).reshape(ids.shape)

    def index(self, point: Array) -> tuple[int, int]:
        return int(point[1] / self.cell), int(point[0] / self.cell)


def ready(floor: Floor, large: Floor) -> None:
    files = [one.scenario(f"ready-{index}", one.points(1, 1), one.points(1, 2)) for index, one in enumerate((floor, large))]
    small, big = measure(*(["plan", file] for file in files))
    row(f"making ready a map of {floor.room.size:,} cells", f"{small.seconds:.2f} s, {small.peak_bytes / 1e6:.0f} MB", "under 2 s")
    result = f"{big.seconds / small.seconds:.1f}× the time, {big.peak_bytes / small.peak_bytes:.1f}× the memory"
    row(f"of {large.room.size / floor.room.size:.0f} times the cells", result, "at most 15×, and in proportion")


def steps(floor: Floor) -> None:
    start, shut = floor.points(1, 1), floor.points(10, 3, (floor.room > SPACING) & ~floor.is_open)
    for what, goals, kind in (("a new goal", floor.points(10, 2), "steps"), ("a walled-off goal", shut, "steps"), ("a scan of 1,080 rays", floor.points(10, 2), "scans")):
        (slowest,) = measure([kind, floor.scenario("steps", start, goals)], repeats=1)
        row(f"the slowest Controller step, with {what}", f"{1e3 * slowest.seconds:.2f} ms", "under 2 ms")


def crowd(floor: Floor) -> None:
    """Each body goes to a place of its own. Where all cross the floor, they also queue in its doors, and hear more."""
    starts, places = floor.points(1000, 1), floor.points(1000, 2)
    nearby = places[lento.nearest_places(starts + numpy.random.default_rng(1).uniform(-5, 5, starts.shape), places)]
    for what, goals, duration in (("go to rooms nearby", nearby, 20), ("all cross the floor", places, 60)):
        keys: dict[str, Any] = {"offsets": {str(number + 1): place for number, place in enumerate(goals.tolist())}, "duration": duration}
        files = [floor.scenario("on", starts, numpy.zeros((1, 2)), **keys), floor.scenario("off", starts, numpy.zeros((1, 2)), map=None, **keys)]
        mapped, free = measure(*(["simulation", file, OUT] for file in files))
        result = f"{mapped.seconds / free.seconds:.2f}× the time, {mapped.peak_bytes / free.peak_bytes:.2f}× the memory"
        row(f"1,000 bodies that {what}, against an open floor", result, "at most 1.5×, and 2×")


def ways(floor: Floor, count: int = 30) -> None:
    (start,), ratios = floor.points(1, 1), []
    shortest = floor.shortest(start)
    for goal in floor.points(count, 2):
        least = shortest[floor.index(goal)]
        keys: dict[str, Any] = {"initial": {1: start}, "input": goal, "duration": round(3 * least / SPEED) + 10, "map": floor.file, **BODY}
        track = lento.run(1, range=1, leaders=[1], step=STEP, **keys).states[:, 0]
        ratios.append(numpy.linalg.norm(numpy.diff(track, axis=0), axis=1).sum() / least if math.dist(track[-1], goal) < 0.05 else math.inf)
    row(f"a lone body's way against the shortest, to {count} goals", f"median {numpy.median(ratios):.3f}, at worst {max(ratios):.3f}", "at most 1.1")


def buildings() -> None:
    floor = Floor(drawn(1000, 1700))
    ready(floor, Floor(drawn(3162, 5376)))
    steps(floor)
    crowd(floor)
    ways(floor)
