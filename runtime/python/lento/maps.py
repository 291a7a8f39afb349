"""A map that is given as an array."""

import contextlib
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy

from .errors import InputError
from .tables import dense, floats_of, masked

MOST_OCCUPANCY = 100
FREE_GREY, UNKNOWN_GREY, OCCUPIED_GREY = 254, 205, 0
USAGE = 'give a path, or {"cells": array, "resolution": 0.05, "origin": (x, y)}'


@contextlib.contextmanager
def map_as_file(keys: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The keys, with a map's array as files of map_server for as long as this lasts."""
    given = keys.get("map")
    if hasattr(given, "shape") or isinstance(given, (list, tuple)):
        raise InputError(f"map: an array alone does not tell its scale; {USAGE}")
    if not isinstance(given, Mapping):
        yield dict(keys)
        return
    if not {"cells", "resolution"} <= set(given) <= {"cells", "resolution", "origin"}:
        raise InputError(f"map: the keys {list(given)} are not those of one; {USAGE}")
    array = dense(given["cells"])
    cells = numpy.asarray(masked.filled(array, 1))
    origin = floats_of(given.get("origin", (0, 0))).ravel().tolist()
    if cells.ndim != 2 or cells.dtype.kind not in "biuf" or len(origin) not in (2, 3):
        raise InputError(f"map: the cells have the shape {cells.shape}, and the origin {len(origin)} numbers; give rows of numbers, and x, y and perhaps yaw")
    if (cells > MOST_OCCUPANCY).any():
        raise InputError("map: values above 100 look like an image's greys; give image[::-1] < 250, in which True blocks")
    is_occupied = (cells >= 1) & ~masked.getmaskarray(array)
    greys = numpy.select([cells == 0, is_occupied], [FREE_GREY, OCCUPIED_GREY], UNKNOWN_GREY).astype(numpy.uint8)
    with tempfile.TemporaryDirectory(prefix="lento-") as folder:
        file = Path(folder) / "map.yaml"
        file.with_suffix(".pgm").write_bytes(b"P5 %d %d 255\n" % cells.shape[::-1] + greys[::-1].tobytes())
        placing = f"resolution: {float(given['resolution'])}\norigin: {[*origin, 0][:3]}\n"
        file.write_text(f"image: map.pgm\n{placing}negate: 0\noccupied_thresh: 0.5\nfree_thresh: 0.5\n")
        yield {**keys, "map": file}
