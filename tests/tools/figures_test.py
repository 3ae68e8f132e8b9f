#!/usr/bin/env python3
"""Tests how figures get into the manual, and tries the studies that need no data. Argument: the build folder."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

STUDIES = Path(__file__).resolve().parents[2] / "tools" / "studies"
sys.dont_write_bytecode = True
sys.path.insert(0, str(STUDIES))
from manual import renewed  # noqa: E402

PAGE = """Of <!-- figure: n -->3<!-- end --> runs.

<!-- figure: t -->

| Who | Time |
|---|---|
| a | 1 s |
| b | |

| c | 5 s |
"""


class Figures(unittest.TestCase):
    def renew(self, figures):
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "README.md").write_text(PAGE)
            return list(renewed(Path(folder), figures).values())

    def test_only_the_measured_cells_change(self):
        expected = PAGE.replace("-->3<", "-->40<").replace("1 s", "2 s").replace("| b | |", "| b | 7 s |")
        self.assertEqual(self.renew({"n": "40", "t": [["2 s"], ["7 s"]]}), [expected])

    def test_a_figure_that_does_not_fit_is_an_error(self):
        for figures in ({"other": "1"}, {"t": [["2 s"]]}, {"t": "text"}):
            self.assertRaises(ValueError, self.renew, figures)

    def test_samples_of_the_studies_fit_the_manual(self):
        subprocess.run([sys.executable, "-B", STUDIES / "figures.py", STUDIES, "budgets", "baselines", "junctions",
                        "--sample", "--build", sys.argv[1]], check=True)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
