"""The examples of docs/own-rules.md."""

import unittest

from programs import BUILD, EXAMPLES, ProgramTest, code_blocks


class OwnRules(ProgramTest):
    def test_the_page_shows_the_files_that_are_built(self):
        files = [(EXAMPLES / name).read_text() for name in ("fewest_hops.cpp", "saturating_law.cpp")]
        self.assertEqual(code_blocks("own-rules.md", "cpp"), files)

    def test_fewest_hops_keeps_the_links_that_lead_away_from_the_leader(self):
        said = self.call(BUILD / "bin/fewest_hops", EXAMPLES / "g7.csv").stdout
        self.assertRegex(said, r"^7 links kept, settled in \d\d rounds")

    def test_the_saturating_law_is_no_faster_than_its_bound(self):
        said = self.call(BUILD / "bin/saturating_law", EXAMPLES / "g7.csv").stdout
        self.assertIn(int(said.split()[-2]), range(9 * 5, 200))


if __name__ == "__main__":
    unittest.main()
