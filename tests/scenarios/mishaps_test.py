"""What batch jobs, limits and bad places to write do to the programs."""

import signal
import unittest

from programs import G7, LENTO, ProgramTest, settings

ENDLESS = [*G7, "--out", "out", *settings("duration=1e9", "record.states=20")]


def network(agents, kind="random"):
    return settings(f"network={{generate: {{kind: {kind}, agents: {agents}}}}}")


class Folders(ProgramTest):
    def start_together(self, *words):
        runs = [self.start(LENTO, "run", *G7, *network(500), *settings(f"seed={seed}", "duration=20"), *words) for seed in range(6)]
        return [run.wait() for run in runs]

    def test_runs_that_start_together_get_a_folder_each(self):
        self.assertEqual(self.start_together("--no-report"), 6 * [0])
        folders = list((self.folder / "runs").iterdir())
        self.assertEqual(len({(folder / "scenario.yaml").read_text() for folder in folders}), 6)
        self.assertEqual(list(self.folder.rglob(".*")), [])

    def test_only_one_of_them_gets_the_folder_that_all_name(self):
        self.assertEqual(sorted(self.start_together("--out", "out")), [0, 2, 2, 2, 2, 2])
        self.assert_readable("out", 500)

    def test_a_folder_is_held_even_against_force_until_its_writer_ends_in_any_way(self):
        for command, how in [("run", signal.SIGINT), ("run", signal.SIGKILL), ("sweep", signal.SIGKILL)]:
            with self.subTest(command=command, how=how):
                out = ["--out", f"{command}{how}", "--force"]
                holder = self.start(LENTO, command, *G7, *out, *settings("duration=1e9", "record.states=0"))
                self.wait_until("its start", lambda: any((self.folder / out[1]).rglob("summary.json")))
                for rival in ("run", "sweep"):
                    self.assertIn("another run is writing", self.lento(rival, *G7, *out, code=2).stderr)
                holder.send_signal(how)
                holder.wait()
                self.lento("run", *G7, *out)


if __name__ == "__main__":
    unittest.main()
