"""Ctrl-C and the progress bar, while the library works."""

import signal
import sys
import threading
import time
from types import FrameType

PATIENT_SECONDS = 1.0  # A run that is over sooner shows no bar.
BAR_WIDTH = 30


class Waiting:
    """Holds Ctrl-C back until the library has completed its folder. A second one gets through at once."""

    def __init__(self, total: float | None = None, progress: bool | None = False) -> None:
        self.is_interrupted = False
        self._total = total
        self._shows = progress if progress is not None else sys.stderr.isatty() or "ipykernel" in sys.modules
        self._began = time.monotonic()
        self._shown = ""
        self._handles = False

    def __enter__(self) -> "Waiting":
        is_main = threading.current_thread() is threading.main_thread()
        self._handles = is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._handles:
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handles:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self._shown:
            print("\r" + " " * len(self._shown), end="\r", file=sys.stderr, flush=True)
        if self.is_interrupted:
            raise KeyboardInterrupt from None

    def _interrupt(self, _signal: int, _frame: FrameType | None) -> None:
        if self.is_interrupted:
            raise KeyboardInterrupt
        self.is_interrupted = True

    def poll(self, done: float) -> bool:
        """Returns whether to stop."""
        if self._shows and self._total and time.monotonic() - self._began > PATIENT_SECONDS:
            part = min(done / self._total, 1)
            bar = f"[{'#' * round(BAR_WIDTH * part):<{BAR_WIDTH}}] {part:4.0%}"
            if bar != self._shown:
                self._shown = bar
                print("\r" + bar, end="", file=sys.stderr, flush=True)
        return self.is_interrupted
