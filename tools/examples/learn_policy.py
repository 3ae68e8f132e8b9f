#!/usr/bin/env python3
"""Improves a small policy by the cross-entropy method, with NumPy alone, and then drives with it as a program.

    learn_policy.py train scenarios/random_crossing.toml policy.json
    learn_policy.py drive policy.json
"""
import argparse
import functools
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import riskway
from riskway.gym import PolicyPlanner, ScenarioEnv

ACTORS = 4


def act(weights: NDArray[np.float64], state: NDArray[np.float32]) -> NDArray[np.float32]:
    """Keeps to the route. It learns how to weigh its wish to cruise against someone who will be in its way."""
    speed, steering, _, cruise_speed, _, offset, _, heading_error = state[:8]
    present, ahead, left, _, sideways = state[-9 * ACTORS:].reshape(ACTORS, 9).T[:5]
    then = left + sideways * np.clip(ahead / max(speed, 2), 0, 3)  # how far left each is when the ego gets there
    in_the_way = present * (ahead > 0) * np.exp(-np.minimum(left**2, then**2) / np.exp(1 + weights[3]))
    threat = np.max(in_the_way * np.exp(-np.maximum(ahead, 0) / (10 * np.exp(weights[4]))))
    pedal = weights[0] * (1 - speed / cruise_speed) - 3 * weights[1] * threat + weights[2]
    return np.array([pedal, 2 * heading_error - 0.2 * offset - 5 * steering], np.float32)


def mean_return(env: ScenarioEnv, weights: NDArray[np.float64], seeds: range) -> float:
    total = 0.0
    for seed in seeds:
        state, _ = env.reset(seed=seed)
        has_ended = False
        while not has_ended:
            state, reward, terminated, truncated, _ = env.step(act(weights, np.asarray(state)))
            total += reward - 0.03  # so that waiting is not free
            has_ended = terminated or truncated
    return total / len(seeds)


def train(scenario: Path, generations: int) -> NDArray[np.float64]:
    env = ScenarioEnv(scenario, actors=ACTORS, audit=False)
    random = np.random.default_rng(1)
    mean, spread = np.zeros(5), np.ones(5)
    held_out = range(10_000, 10_100)
    print(f"before: {mean_return(env, mean, held_out):.2f}")
    for generation in range(generations):
        # A sweep counts its seeds from 1, so these are others.
        seeds = range(20_000 + 30 * generation, 20_030 + 30 * generation)
        candidates = mean + spread * random.standard_normal((24, len(mean)))
        elite = candidates[np.argsort([mean_return(env, weights, seeds) for weights in candidates])[-6:]]
        mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.1
    print(f"after: {mean_return(env, mean, held_out):.2f}")
    return mean


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    training = commands.add_parser("train")
    training.add_argument("scenario", type=Path)
    training.add_argument("--generations", type=int, default=5)
    for command in (training, commands.add_parser("drive")):
        command.add_argument("policy", type=Path)
    arguments = parser.parse_args()
    if arguments.command == "train":
        arguments.policy.write_text(json.dumps(train(arguments.scenario, arguments.generations).tolist()))
    else:
        weights = np.array(json.loads(arguments.policy.read_text()))
        riskway.serve(PolicyPlanner(functools.partial(act, weights), ACTORS))


if __name__ == "__main__":
    main()
