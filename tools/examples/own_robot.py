#!/usr/bin/env python3
"""Drives the office without the simulator: own_robot.py scenarios/office.toml

The plant, the clock and the sensor are this file's. On the way to the meeting room, the robot is sent elsewhere.
"""
import math
import random
import sys
from dataclasses import dataclass
from typing import Any

import riskway

SENSOR_LAG = 0.12  # s
MEETING_ROOM, CORNER_OFFICE = (7.3, 3.4), (19.0, 11.0)


@dataclass
class Robot:
    """A differential drive whose wheels follow their commands with a lag."""

    x: float = 1
    y: float = 1
    heading: float = math.pi
    speed: float = 0
    yaw_rate: float = 0
    acceleration: float = 0

    def drive(self, acceleration: float, yaw_acceleration: float, duration: float) -> None:
        step = duration / 20
        for _ in range(20):
            self.acceleration += (acceleration - self.acceleration) * step / 0.05
            self.speed = max(0.0, self.speed + self.acceleration * step)
            self.yaw_rate += yaw_acceleration * step
            self.x += self.speed * math.cos(self.heading) * step
            self.y += self.speed * math.sin(self.heading) * step
            self.heading += self.yaw_rate * step

    def odometry(self) -> dict[str, Any]:
        return {"pose": [self.x, self.y, self.heading], "speed": self.speed, "yaw_rate": self.yaw_rate}


def walker_at(time: float) -> tuple[float, float]:
    """Someone walks west along the corridor, and stays at its end."""
    return max(1.0, 19 - 0.7 * time), 6.7


def detect(time: float, noise: random.Random) -> list[dict[str, Any]]:
    """As a leg detector would: late, not always, and with neither an id nor a velocity."""
    seen = time - SENSOR_LAG
    position = [noise.gauss(coordinate, 0.03) for coordinate in walker_at(seen)]
    return [{"time": seen, "position": position, "radius": 0.25}] if noise.random() < 0.9 else []


def drive(scenario: str, seed: int = 1) -> list[tuple[float, float, float, float]]:
    """Returns rows of the time and the pose."""
    noise = random.Random(seed)
    driver = riskway.Driver(scenario, set={"sensor.position_noise": 0.03})
    driver.set_goal(MEETING_ROOM)
    robot, time, is_redirected = Robot(), 0.0, False
    track = []
    while time < 120:
        if time > 6 and not is_redirected:
            driver.set_goal(CORNER_OFFICE, radius=0.3)
            is_redirected = True
        answer = driver.step(time, robot.odometry(), detect(time, noise), deadline=0.05)
        track.append((time, robot.x, robot.y, robot.heading))
        if answer.arrived and robot.speed < 0.01:
            return track
        period = noise.uniform(0.08, 0.12)
        robot.drive(answer.control[0], answer.control[1], period)
        time += period
    raise RuntimeError("the robot has not arrived")


if __name__ == "__main__":
    print("At rest after {:.1f} s, at ({:.2f}, {:.2f}).".format(*drive(sys.argv[1])[-1]))
