"""Runs the built programs as a person would."""

import contextlib
import csv
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LENTO_BUILD", SOURCE / "build"))
LENTO = BUILD / "bin/lento"
EXAMPLES = SOURCE / "scenarios/examples"
G7 = [EXAMPLES / "g7.csv", "--leaders", "1"]


def settings(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (SOURCE / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)


class ProgramTest(unittest.TestCase):
    """Each test has a working folder of its own, and no process outlives it."""

    def setUp(self):
        self.contexts = contextlib.ExitStack()
        self.addCleanup(self.contexts.close)
        self.folder = Path(self.contexts.enter_context(tempfile.TemporaryDirectory(prefix="lento-test-")))

    def need(self, is_there, what):
        """A tool that is missing leaves the test out, but CI has to have them all."""
        if not is_there:
            self.assertFalse(os.environ.get("LENTO_ALL_TESTS"), f"{what} is missing")
            print(f"Left out, for want of {what}: {self.id()}", file=sys.stderr)
            self.skipTest(what)

    def need_programs(self, *names):
        for name in names:
            self.need(shutil.which(name), name)

    def need_module(self, name):
        self.need(importlib.util.find_spec(name), f"Python's {name}")
        return importlib.import_module(name)

    def with_own_mounts(self, script, *words, **options):
        unshare = ["unshare", "--map-root-user", "--mount"]
        self.need(subprocess.run([*unshare, "true"], capture_output=True).returncode == 0, "user namespaces")
        return self.call(*unshare, "sh", "-c", script, "-", *words, **options)

    def call(self, *words, code=0, timeout=120, **options):
        options.setdefault("cwd", self.folder)
        done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=timeout, **options)
        self.assertEqual(done.returncode, code, (done.stdout + done.stderr)[-3000:])
        return done

    def lento(self, *words, **options):
        return self.call(LENTO, *words, **options)

    def start(self, *words):
        process = subprocess.Popen(
            list(map(str, words)), cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def ends(self, process, code):
        """Returns what the process wrote to stderr."""
        said = process.communicate(timeout=60)[1]
        self.assertEqual(process.returncode, code, said)
        return said

    def wait_until(self, what, holds):
        deadline = time.monotonic() + 60
        while not holds():
            self.assertLess(time.monotonic(), deadline, f"waited in vain for {what}")
            time.sleep(0.02)

    def text(self, name):
        path = self.folder / name
        return path.read_text() if path.exists() else ""

    def wait_for_states(self, run="out"):
        self.wait_until("recorded states", lambda: self.text(f"{run}/states.csv").count("\n") > 500)

    def summary(self, run="out"):
        return json.loads(self.text(f"{run}/summary.json"))

    def assert_readable(self, run, agents):
        """Every recorded time is whole, and a report can be drawn."""
        states = rows(self.folder / run / "states.csv")
        self.assertEqual(len(states) % agents, 0)
        self.assertTrue(self.text(f"{run}/states.csv").endswith("\n"))
        self.lento("report", run)
