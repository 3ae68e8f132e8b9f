#!/usr/bin/env python3
"""Shows small trees to tools/dev/check_includes.py, with the project's own order of the folders."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def check(file, include, header=None):
    """The checker's result for a tree in which one file includes one header."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        for name, text in ((header or include.strip('"<>'), ""), (file, f"\n#include {include}\n")):
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        (root / "docs").mkdir()
        shutil.copy(ROOT / "docs/development.md", root / "docs")
        return subprocess.run([sys.executable, ROOT / "tools/dev/check_includes.py", root], capture_output=True,
                              text=True)


class CheckIncludes(unittest.TestCase):
    def test_accepts_earlier_folders_and_the_own(self):
        for file, include in (("sim/loop/a.cpp", '"sim/world/b.hpp"'), ("sim/loop/a.cpp", '"sim/loop/b.hpp"'),
                              ("sim/formats/new/a.cpp", '"sim/formats/toml/b.hpp"'),
                              ("sim/formats/a.cpp", '"sim/formats/new/b.hpp"')):
            with self.subTest(file=file, include=include):
                self.assertEqual(check(file, include).returncode, 0)

    def test_names_the_line_that_reaches_up(self):
        for case in (("sim/world/a.cpp", '"sim/loop/b.hpp"'), ("sim/world/a.cpp", "<sim/loop/b.hpp>"),
                     ("sim/world/a.cpp", '"../loop/b.hpp"', "sim/loop/b.hpp"),
                     ("planner/model/a.hpp", '"planner/ocp/b.hpp"'), ("tools/cli/a.cpp", '"bench/b.hpp"'),
                     ("sim/formats/one/a.cpp", '"sim/formats/other/b.hpp"'),
                     ("sim/metrics/a.cpp", '"planner/reference/b.hpp"'),
                     ("sim/world/a.cpp", '"sim/scenario/scenario.hpp"')):
            with self.subTest(case=case):
                result = check(*case)
                self.assertEqual(result.returncode, 1)
                self.assertIn(f"{case[0]}:2: includes", result.stdout)

    def test_refuses_a_folder_without_a_place(self):
        result = check("sim/new/a.cpp", '"sim/base/b.hpp"')
        self.assertEqual(result.returncode, 1)
        self.assertIn("no place in the order", result.stdout)


if __name__ == "__main__":
    unittest.main()
