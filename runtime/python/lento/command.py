"""The command `lento`, which is the program that the package holds."""

import os
import sys
from pathlib import Path

PROGRAM = Path(__file__).with_name("bin") / "lento"


def main() -> None:
    os.execv(PROGRAM, ["lento", *sys.argv[1:]])
