"""What Lento writes, read by a browser and by the tools that the docs name."""

import json
import os
import unittest
from pathlib import Path
from xml.etree import ElementTree

from programs import EXAMPLES, G7, SOURCE, ProgramTest, code_blocks, rows, settings

NAMES = ["<img src=x onerror=alert(1)>", "</script><b>\"'&amp;", "=1+1", "007", "NA"]


class OtherTools(ProgramTest):
    def node(self, script, file):
        self.need((SOURCE / "build/node/installed").exists(), "Node.js 18 and its packages")
        if script.startswith("browser"):
            self.need_programs("chromium")
        environment = {**os.environ, "NODE_PATH": str(SOURCE / "build/node/node_modules")}
        return json.loads(self.call("node", Path(__file__).with_name(script), self.folder / file, env=environment).stdout)

    def run_awkward_names(self):
        links = [[one, other] for one in NAMES for other in NAMES if one != other]
        scenario = {"network": {"links": links}, "leaders": [{"agents": NAMES[:1], "input": 1}], "duration": 40}
        (self.folder / "s.yaml").write_text(json.dumps({**scenario, "record": {"tempo": NAMES[1:2]}}))
        self.lento("run", "s.yaml", "--out", "runs/first")

    def test_the_slider_changes_the_links_with_no_error_and_no_request(self):
        self.lento("run", EXAMPLES / "leader_switching.yaml", "--out", "out")
        seen = self.node("browser.js", "out/report.html")
        self.assertEqual(seen["end"], {"caption": "t = 150 s: 6 of 13 links kept", "solid": 6})
        self.assertEqual(seen["start"], {"caption": "before selection: 13 of 13 links kept", "solid": 13})
        self.assertEqual(seen["button"], "Pause")
        self.assertEqual(seen["errors"], [])
        self.assertEqual(seen["requests"], [(self.folder / "out/report.html").as_uri()])

    def test_the_page_plays_a_swarm(self):
        self.lento("run", EXAMPLES / "swarm_travels.yaml", "--out", "out")
        seen = self.node("browser_swarm.js", "out/report.html")
        self.assertEqual((seen["start"]["captions"], seen["end"]["captions"]), (["t = 0 s"], ["t = 75 s"]))
        self.assertGreater(seen["end"]["right"], 2 * seen["start"]["right"])
        self.assertTrue(seen["end"]["links"])
        self.assertEqual(len(seen["played"]["captions"]), 1)
        self.assertNotEqual(seen["played"]["captions"], seen["start"]["captions"])
        self.assertEqual((seen["errors"], len(seen["requests"])), ([], 1))
        self.assertTrue(ElementTree.parse(self.folder / "out/figures/swarm.svg").getroot().tag.endswith("svg"))

    def test_the_film_names_a_few_robots_always_and_those_of_a_crowd_on_request(self):
        for agents in (9, 36):
            self.lento("run", EXAMPLES / "swarm_travels.yaml", "--out", str(agents), *settings(f"network.agents={agents}", "duration=9"))
        self.assertEqual(self.node("browser_swarm.js", "9/report.html")["names"], list("123456789"))
        crowd = self.node("browser_swarm.js", "36/report.html")
        self.assertEqual((crowd["names"], crowd["focused"], crowd["pointed"]), ([], ["2"], ["2", "7"]))

    def test_pages_can_be_read_on_a_phone_and_show_the_sliders_time_after_back(self):
        self.lento("run", EXAMPLES / "leader_switching.yaml", "--out", "network", *settings("record.tempo=[3]"))
        self.lento("run", EXAMPLES / "through_a_door.yaml", "--out", "swarm")
        self.lento("report", "network", "swarm")
        for page in ("network/report.html", "swarm/report.html", "network/comparison.html"):
            seen = self.node("browser_phone.js", page)
            self.assertGreaterEqual(seen["smallest"], 10, page)
            self.assertEqual((seen["clipped"], seen["off_screen"], seen["errors"]), ([], 0, []), page)
            if "report" in page:
                self.assertRegex(seen["marked"]["picture"], r"^t = (50|35)\b")
                self.assertEqual(seen["back"]["slider"], seen["back"]["picture"])

    def test_a_swarm_can_be_swept_and_exported(self):
        self.lento("sweep", EXAMPLES / "swarm_bad_radio.yaml", "--out", "s", "--seeds", "1..2", *settings("duration=9"))
        cases = rows(self.folder / "s/sweep.csv")
        self.assertEqual([0.4 <= float(case["closest_distance"]) < 1.2 for case in cases], [True, True])
        run = f"s/{cases[0]['folder']}"
        self.lento("export", run, "--to", "mcap")
        changes = [message for message in self.node("read_mcap.js", f"{run}/run.mcap")["messages"] if message["topic"] == "/links"]
        self.assertEqual([change["exists"] for change in changes], [row["exists"] == "1" for row in rows(self.folder / run / "links.csv")])

    def test_mcap_has_the_obstacles_and_the_places(self):
        self.lento("run", EXAMPLES / "through_a_door.yaml", "--out", "out", "--no-report", *settings("record.states=100"))
        self.lento("export", "out", "--to", "mcap")
        read = self.node("read_mcap.js", "out/run.mcap")
        last = {message["topic"]: message for message in read["messages"]}
        self.assertEqual(read["misfits"], [])
        scene = last["/scene/agents"]["entities"][0]
        self.assertAlmostEqual(scene["spheres"][0]["pose"]["position"]["x"], last["/states"]["agents"][0]["x0"], 5)
        self.assertEqual((len(scene["texts"]), len(last["/scene/surroundings"]["entities"][0]["lines"])), (9, 6))
        self.assertEqual(last["/obstacles"]["obstacles"][1], {"from_x": 4, "from_y": 0.6, "to_x": 4, "to_y": 2.5, "radius": 0.05})
        self.assertEqual(len(last["/obstacles"]["arena"]), 4)
        errors = [abs(one["x1"] - other["x1"]) for one, other in zip(last["/places"]["agents"], last["/states"]["agents"])]
        self.assertEqual([error < 0.05 for error in errors], 9 * [True])

    def test_names_stay_text_in_the_page_and_its_figures(self):
        self.run_awkward_names()
        seen = self.node("browser.js", "runs/first/report.html")
        self.assertCountEqual(seen["names"], NAMES)
        self.assertEqual((seen["injected"], seen["errors"], len(seen["requests"])), (0, [], 1))
        figures = list((self.folder / "runs/first/figures").glob("*.svg"))
        self.assertGreaterEqual(len(figures), 7)
        for figure in figures:
            self.assertTrue(ElementTree.parse(figure).getroot().tag.endswith("svg"))

    def test_networkx_and_graphviz_read_the_selected_network(self):
        networkx = self.need_module("networkx")
        self.need_programs("dot")
        self.run_awkward_names()
        for form in ("graphml", "dot"):
            self.lento("export", "runs/first", "--to", form)
        graph = networkx.read_graphml(self.folder / "runs/first/selected.graphml")
        self.assertCountEqual(graph.edges, [(NAMES[0], name) for name in NAMES[1:]])
        drawn = json.loads(self.call("dot", "-Tjson", "runs/first/selected.dot").stdout)
        self.assertCountEqual([node["name"] for node in drawn["objects"]], NAMES)
        self.assertEqual(len(drawn["edges"]), 4)

    def test_names_that_graphviz_reserves_are_drawn_as_they_are(self):
        networkx = self.need_module("networkx")
        self.need_programs("dot")
        names = ["%1", "&lt;", "a\\", "\\N"]
        (self.folder / "links.csv").write_text("source,target\n" + "".join(f"hub,{name}\n" for name in names))
        self.lento("run", "links.csv", "--leaders", "hub", "--out", "out", "--no-report")
        for form in ("graphml", "dot"):
            self.lento("export", "out", "--to", form)
        self.assertCountEqual(networkx.read_graphml(self.folder / "out/selected.graphml"), ["hub", *names])
        drawn = json.loads(self.call("dot", "-Tjson", "out/selected.dot").stdout)["objects"]
        self.assertCountEqual([step["text"] for node in drawn for step in node["_ldraw_"] if "text" in step], ["hub", *names])

    def test_mcap_core_reads_every_record_back(self):
        more = settings("network={generate: {agents: 300}}", "leaders.0.input=[1, 2]", "record.tempo=[3]", "duration=400")
        self.lento("run", *G7, *more, "--out", "out", "--no-report")
        self.lento("export", "out", "--to", "mcap")
        read = self.node("read_mcap.js", "out/run.mcap")
        messages = read["messages"]
        self.assertGreater(read["chunks"], 1)
        self.assertEqual((read["streamed"], read["counted"], read["done"]), (len(messages), len(messages), True))
        self.assertEqual(len(read["schemas"]), 5)
        timed = [message for message in messages if "time" in message]
        self.assertEqual([message["at"] for message in timed], sorted(1e9 * message["time"] for message in timed))
        states = [(m["time"], a["name"], a["x1"]) for m in messages if m["topic"] == "/states" for a in m["agents"]]
        self.assertTrue(states == [(float(r["time"]), r["agent"], float(r["x1"])) for r in rows(self.folder / "out/states.csv")])
        for topic in ("links", "tempo"):
            self.assertEqual(sum(m["topic"] == f"/{topic}" for m in messages), len(rows(self.folder / f"out/{topic}.csv")))

    def test_the_documented_pandas_lines(self):
        self.need_module("pandas")
        self.run_awkward_names()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        loaded = {}
        exec(code_blocks("logs.md", "python")[0], loaded)
        self.assertCountEqual(loaded["x"].columns, NAMES)
        self.assertEqual(loaded["x"].shape, (41, 5))
        self.assertEqual(loaded["x"].loc[0, "007"], float(rows("runs/first/states.csv")[0]["x0"]))
        self.assertEqual(len(loaded["dropped"]), 16)
        self.assertEqual(list(loaded["events"]["event"]), ["switch", "end"])
        self.assertEqual(loaded["phases"]["links_kept"][0], 4)


if __name__ == "__main__":
    unittest.main()
