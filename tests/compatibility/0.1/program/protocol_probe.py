"""A planner or predictor that keeps what it is sent in ROLE.jsonl, and gives the answers that the examples do not."""
import json
import sys
from typing import Any


def predict(actor: dict[str, Any], form: str, nodes: int) -> dict[str, Any]:
    x, y, heading = actor["pose"]
    forms = {
        "gaussians": [{"means": [[x, y, heading]] * nodes, "covariances": [[0.2, 0, 0.1]] * nodes, "weight": 2}],
        "pmfs": [{"origin": [x, y], "cell": [0.5, 0.5], "mass": [[0.1, 0.2], [0.3, 0.4]]}] * nodes,
        "samples": [{"path": [[x + k % 3, y + k // 3]] * nodes} for k in range(9)],
    }
    return {"id": actor["id"], form: forms[form]}


def answer(start: dict[str, Any], message: dict[str, Any]) -> dict[str, Any]:
    if message is start:
        return {"protocol": 1, "predictions": "maps"} if start["role"] == "planner" else {"protocol": 1}
    if start["role"] == "planner":
        return {"controls": [[-1, 0]] * 4, "step": 0.5, "fallback": "probing"}
    forms = zip(message["actors"], ("gaussians", "pmfs", "samples"))
    return {"predictions": [predict(actor, form, start["nodes"]) for actor, form in forms]}


def main() -> None:
    messages = []
    for line in sys.stdin:
        messages.append(json.loads(line))
        with open(messages[0]["role"] + ".jsonl", "a", encoding="utf-8") as kept:
            kept.write(line)
        print(json.dumps(answer(messages[0], messages[-1])), flush=True)


if __name__ == "__main__":
    main()
