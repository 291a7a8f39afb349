"""What the package leaves behind when Python exits or forks."""

import atexit
import os
import shutil
from pathlib import Path

from . import _core


def end_threads_first() -> None:
    """Has the exit end the runs of daemon threads, before anything else that was registered until now."""
    atexit.unregister(_core.end_threads)
    atexit.register(_core.end_threads)


def remove_folder(path: Path, owner: int) -> None:
    """A forked child leaves the folder to the process that made it."""
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


end_threads_first()
os.register_at_fork(after_in_child=_core.forget_threads)
