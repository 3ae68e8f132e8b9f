import copy

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import riskway
from riskway.gym import PolicyPlanner, Raster

ID = "riskway.gym:riskway/Scenario-v0"
CROSSING = "scenarios/random_crossing.toml"


@pytest.mark.parametrize("scenario, options", [
    (CROSSING, {"render_mode": "rgb_array", "raster": True}), ("scenarios/office.toml", {"audit": False}),
    ("tests/samples/inputs/street.xml", {"actors": 0}), ("tests/samples/inputs/walker_variation.xosc", {})])
@pytest.mark.filterwarnings("error:.*WARN")
def test_check_env_passes(scenario, options):
    check_env(gymnasium.make(ID, scenario=scenario, **options).unwrapped)


@pytest.mark.parametrize("context", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_several_processes_give_what_one_does(context):
    results = []
    for mode, options in (("sync", {}), ("async", {"context": context})):
        envs = gymnasium.make_vec(ID, 3, mode, options, scenario=CROSSING)
        envs.reset(seed=7)
        steps = [envs.step(np.full((3, 2), [0.3, 0], np.float32)) for _ in range(80)]
        assert sum(step[2].sum() for step in steps) >= 3
        results.append([np.column_stack([step[0], step[1], step[4]["cost"]]) for step in steps])
        envs.close()
    np.testing.assert_array_equal(*results)


def test_the_observation_describes_the_scene():
    settings = {"ego.position": [0, 0.5], "near": 3,
                "obstacle": [{"id": "post", "position": [0, -4], "radius": 0.5}]}
    env = gymnasium.make(ID, scenario=CROSSING, set=settings, raster=Raster(80, 80, [0, 2])).unwrapped
    observation, _ = env.reset(seed=1)
    parts = {name: observation["state"][place] for name, place in env.layout.items()}
    np.testing.assert_allclose(parts["ego"], [8, 0, 0, 8, 16])
    np.testing.assert_allclose(parts["route"], [0.5, 1, 0, 37, 4.75, 2.25, 1000, 37, 1.25], atol=1e-3)
    np.testing.assert_allclose(parts["walls"][[0, 12]], [32, 4])
    np.testing.assert_allclose(parts["actors"][:7], [1, 24, -3.5, 0, 1.3, 0, 1], atol=1e-6)
    assert not parts["actors"][18:].any()
    np.testing.assert_allclose(observation["maps"].sum(axis=(1, 2)), 2, rtol=0.1)  # people, in cells of 1 m²
    assert observation["maps"][0, 63:65, 36].sum() == pytest.approx(1, abs=0.05)


def test_the_cost_rises_before_a_collision_and_the_reward_can_be_replaced():
    env = gymnasium.make(ID, scenario="scenarios/dead_ahead.toml", reward=lambda state, action, info: -info["cost"])
    env.reset(seed=1)
    steps = [env.step(np.zeros(2, np.float32))]
    twin = copy.deepcopy(env)
    while not steps[-1][2]:
        steps.append(env.step(np.zeros(2, np.float32)))
    assert steps[-1][4]["outcome"] == "collision" and steps[-1][1] < -0.9
    assert env.step(np.zeros(2, np.float32))[1:3] == (0, True)
    np.testing.assert_array_equal(twin.step(np.zeros(2, np.float32))[0], steps[1][0])
    for action in ([np.nan, 0], [0], "go", None):
        with pytest.raises((TypeError, ValueError)):
            twin.step(action)


@pytest.mark.parametrize("scenario", ["scenarios/sluggish_crossing.toml", "scenarios/office.toml"])
def test_a_policy_drives_as_a_planner_as_it_does_in_the_environment(scenario):
    def policy(state):
        return [0.2 * (state[3] - state[0]) - 0.1, state[7] - 2 * state[1] + 0.05]

    env = gymnasium.make(ID, scenario=scenario, set={"duration": 3})
    state, _ = env.reset(seed=4)
    for _ in range(30):
        state = env.step(np.array(policy(state)))[0]
    ours = env.unwrapped.summary()
    theirs = riskway.run(scenario, set={"duration": 3}, seed=4, draw=True, planner=PolicyPlanner(policy))
    for key in ("final_x", "final_y", "final_speed", "max_plan_risk"):
        assert ours[key] == pytest.approx(theirs[key], abs=1e-5)


def test_an_accident_that_was_not_seen_coming_has_a_cost():
    settings = {"sensor.range": 0.1, "actor": [{"id": "car", "type": "car", "position": [20, 0]}]}
    env = gymnasium.make(ID, scenario=CROSSING, set=settings)
    env.reset(seed=1)
    infos = [env.step(np.zeros(2))[4]]
    while "outcome" not in infos[-1]:
        infos.append(env.step(np.zeros(2))[4])
    assert (infos[-1]["outcome"], infos[-1]["cost"], sum(info["cost"] for info in infos)) == ("collision", 1, 1)


def test_a_delay_shows_the_ego_as_late_as_the_others():
    states = [gymnasium.make(ID, scenario=CROSSING, set={"sensor.delay": delay}).reset(seed=1)[0] for delay in (0, 1)]
    np.testing.assert_array_equal(states[0][5:], states[1][5:])


def test_a_holonomic_robot_has_three_actions():
    env = gymnasium.make(ID, scenario="scenarios/sideways_door.toml").unwrapped
    check_env(env)
    env.reset(seed=1)
    for _ in range(3):
        observation, *_ = env.step(np.array([0, -0.5, 0], np.float32))
    np.testing.assert_allclose(observation[env.layout["ego"]][:3], [0, 0, -0.3], atol=1e-6)
