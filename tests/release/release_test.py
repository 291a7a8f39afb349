"""What was written against a release, or stored by it, still works."""

import json
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

import layout
from programs import BUILD, G7, SOURCE, ProgramTest, rows

HERE = Path(__file__).parent
INCLUDE = r"#include <(lento/.*)>"


def event_order(event):
    """Events at one time may come in any order."""
    return event["time"], str(event)


class Headers(ProgramTest):
    def test_each_installed_header_compiles_alone_with_a_use_of_all_that_it_declares(self):
        self.need_programs("pkg-config")
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        include = self.folder / "prefix/include"
        parts = {}
        for source in HERE.glob("*_api.cpp"):
            for part in re.split(r"(?=#include <lento/)", source.read_text())[1:]:
                parts[re.match(INCLUDE, part)[1]] = part
        installed = [str(path.relative_to(include)) for path in include.rglob("*") if path.is_file()]
        self.assertCountEqual(parts, [name for name in installed if "/detail/" not in name])
        eigen = self.call("pkg-config", "--cflags", "eigen3").stdout.split()
        for header, part in parts.items():
            with self.subTest(header):
                command = ["c++", "-std=c++20", "-fsyntax-only", "-I", include, "-I", HERE, *eigen, "-x", "c++", "-"]
                self.call(*command, input='#include "use.hpp"\n' + part)
                for name in re.findall(r"#include [<\"](.*/.*)[>\"]", (include / header).read_text()):
                    self.assertTrue(name.startswith("Eigen/") or name in installed, f"it needs {name}")

    def test_those_uses_link_and_hold(self):
        self.assertGreaterEqual(int(self.call(BUILD / "bin/lento-released-api").stdout.split()[0]), 40)

    def test_the_programs_the_logs_and_the_library_have_the_version_of_package_xml(self):
        version = ElementTree.parse(SOURCE / "package.xml").findtext("version")
        self.assertEqual(self.lento("--version").stdout, f"lento {version}\n")
        self.lento("run", *G7, "--out", "out", "--no-report")
        self.assertEqual(self.summary()["version"], version)
        self.assertEqual((BUILD / "lib/liblento_runtime.so").resolve().name, f"liblento_runtime.so.{version}")

    def test_package_xml_declares_each_library_that_has_a_rosdep_key(self):
        keys = {
            "libcereal-dev": "libcereal-dev",
            "libcli11-dev": "cli11",
            "libeigen3-dev": "eigen",
            "libfmt-dev": "fmt",
            "libmatio-dev": "matio",
            "libpng-dev": "libpng-dev",
            "libpugixml-dev": "pugixml-dev",
            "libspdlog-dev": "spdlog",
            "libssl-dev": "libssl-dev",
            "libyaml-cpp-dev": "yaml-cpp",
            "nlohmann-json3-dev": "nlohmann-json-dev",
            "zlib1g-dev": "zlib",
        }
        packages = re.search(r"build_packages=\((.*?)\)", (SOURCE / ".ci/common.sh").read_text(), re.DOTALL)[1].split()
        self.assertCountEqual([name for name in packages if name.endswith("-dev")], [*keys, "libcaf-dev", "libmetis-dev", "libutfcpp-dev"])
        declared = {tag.text for tag in ElementTree.parse(SOURCE / "package.xml").iter() if tag.tag in ("depend", "build_depend")}
        self.assertLessEqual(set(keys.values()), declared)

    def soname(self):
        self.need_programs("g++", "pkg-config", "readelf")
        return re.search(r"\(SONAME\).*\[(.*)\]", self.call("readelf", "-d", BUILD / "lib/liblento_runtime.so").stdout)[1]

    def test_the_installed_types_have_the_layout_that_is_recorded_for_the_soname(self):
        soname = self.soname()
        now = layout.layout()
        self.assertEqual(layout.broken_promise(soname, now), "")
        self.assertEqual(now - layout.recorded(soname), set(), f"record them: python3 tests/release/layout.py {soname}")

    def test_a_change_of_layout_is_noticed_even_where_the_size_stays(self):
        soname = self.soname()
        copies = [Path(shutil.copytree(folder, self.folder / folder.parent.name)) for folder in layout.INCLUDES]
        header = self.folder / "runtime/lento/runtime/log/summary.hpp"
        text = header.read_text()
        for old, new in [
            ("bool has_range = false;", "bool has_range = false, in_the_padding = false;"),
            ("std::uint64_t overruns", "double overruns"),
            ("interrupted, failed }", "failed, interrupted }"),
        ]:
            text = text.replace(old, new)
        header.write_text(text)
        broken = layout.broken_promise(soname, layout.layout(copies)).splitlines()[1:]
        self.assertEqual([re.split("[, ]", line)[0] for line in broken], ["Punctuality", "Status::failed", "Status::interrupted", "Summary"])


class RunFolders(ProgramTest):
    """Numbers are compared to 1e-9, since another C library may round expm1 and log1p differently."""

    def assert_same(self, old, new, where):
        """`new` may have more keys and notes."""
        if isinstance(old, dict):
            self.assertLessEqual(set(old.get("notes", [])), set(new.get("notes", [])), where)
            for key in old.keys() - {"version", "format", "notes"}:
                self.assert_same(old[key], new[key], f"{where}: {key}")
        elif isinstance(old, list):
            self.assertEqual(len(old), len(new), where)
            for one, other in zip(old, new):
                self.assert_same(one, other, where)
        elif old != new:
            self.assertAlmostEqual(float(old), float(new), delta=1e-9, msg=where)

    def each_stored_run(self, check):
        folders = sorted(HERE.glob("format-*/*"))
        self.assertGreaterEqual(len(folders), 11)
        self.assertEqual({folder.parent.name for folder in folders}, {f"format-{number}" for number in range(1, 6)})
        for stored in folders:
            with self.subTest(stored.name):
                check(Path(shutil.copytree(stored, self.folder / stored.parent.name / stored.name)))

    def test_each_opens_whole(self):
        def check(run):
            self.lento("report", run)
            for form in ("mcap", "wide-csv", "graphml", "dot"):
                self.lento("export", run, "--to", form)
            stored = [value for row in rows(run / "states.csv") for key, value in row.items() if key[0] == "x"]
            wide = [value for row in rows(run / "states-wide.csv") for key, value in row.items() if key != "time"]
            self.assert_same(stored, wide, "states-wide.csv")

        self.each_stored_run(check)

    def test_each_replays(self):
        def check(run):
            self.lento("run", run / "scenario.yaml", "--out", run / "again", "--no-report")
            readers = {
                ".csv": rows,
                ".json": lambda path: json.loads(path.read_text()),
                ".jsonl": lambda path: sorted(map(json.loads, path.read_text().splitlines()), key=event_order),
            }
            # Better steering may change the paths of those that keep a spacing, but not their start or the promise.
            spacing = re.search(r"(?m)^spacing: (.*)", (run / "scenario.yaml").read_text())
            if spacing:
                self.assert_same(*([row for row in rows(one / "states.csv") if row["time"] == "0"] for one in (run, run / "again")), "start")
                self.assertGreaterEqual(readers[".json"](run / "again/summary.json")["closest_distance"], float(spacing[1]) - 1e-9)
            for file in run.glob("network.csv" if spacing else "*.*"):
                if file.suffix in readers:
                    self.assert_same(readers[file.suffix](file), readers[file.suffix](run / "again" / file.name), file.name)
            # A sweep resumes only where the scenario is written as it was.
            self.assertEqual((run / "scenario.yaml").read_text(), (run / "again/scenario.yaml").read_text())

        self.each_stored_run(check)

    def test_a_stored_sweep_opens_and_resumes(self):
        stored = Path(shutil.copytree(HERE / "sweep-1.2", self.folder / "stored"))
        before = rows(stored / "sweep/sweep.csv")
        self.lento("report", stored / "sweep")
        self.assertIn("2 of 4 cases settled", (stored / "sweep/report.html").read_text())
        grid = ("--seeds", "1..3", "--vary", "selection=none,lag", "--set", "duration=60")
        said = self.lento("sweep", stored / "links.csv", "--leaders", 1, "--out", stored / "sweep", *grid).stdout
        self.assertIn("6 of 6 cases done (4 from before)", said)
        after = {row["folder"]: row["final_error"] for row in rows(stored / "sweep/sweep.csv")}
        self.assertLessEqual({row["folder"]: row["final_error"] for row in before}.items(), after.items())


if __name__ == "__main__":
    unittest.main()
