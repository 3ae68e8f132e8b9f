import re
import subprocess
from pathlib import Path


def blocks(language):
    return re.findall(f"```{language}\n(.*?)```", Path("docs/python.md").read_text(), re.DOTALL)


def test_the_examples_run_one_after_another():
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert names["summary"]["outcome"] == "goal" and names["picture"].shape == (540, 960, 3)
    assert names["picture"].std() > 10 and 0 < names["result"]["probability"] < 1


def test_the_drivers_example_runs():
    exec(re.findall("```python\n(.*?)```", Path("docs/driver.md").read_text(), re.DOTALL)[0], names := {})
    assert names["answer"].control.shape == (2,)


def test_the_policy_learns_and_is_scored():
    (commands,) = (block for block in blocks("sh") if "learn_policy" in block)
    done = subprocess.run(commands, shell=True, capture_output=True, text=True)
    before, after = map(float, re.findall(r"(?:before|after): (\S+)", done.stdout))
    assert after > before + 5
    assert re.search(r"^learned +40 ", done.stdout, re.MULTILINE), done.stderr
