import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """Each test works in a folder of its own, from which it sees the scenarios, the examples and the samples."""
    for name in ("scenarios", "tools", "tests", "docs"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)


@pytest.fixture
def program():
    """Calls the command line, and returns its JSON or else its error."""
    def call(*arguments):
        done = subprocess.run(["riskway", *arguments, "--json"], capture_output=True, text=True)
        return json.loads(done.stdout) if done.stdout else done.stderr
    return call
