"""Piecewise polynomial trajectories, as the server sends them."""

from __future__ import annotations

import bisect
import itertools
import math
from dataclasses import dataclass
from typing import Any, Iterator, Mapping, Sequence

Vector = tuple[float, ...]


@dataclass(frozen=True)
class Sample:
    """The state at one time. A vector has two numbers on a 2D map, and three on a 3D map."""

    time: float
    position: Vector
    velocity: Vector
    acceleration: Vector
    yaw: float
    yaw_rate: float


def _derivative(coefficients: Sequence[float], order: int, time: float) -> float:
    value = 0.0
    for power in reversed(range(order, len(coefficients))):
        value = value * time + coefficients[power] * math.perm(power, order)
    return value


class Trajectory:
    """Made from the JSON of a trajectory, which `json` keeps for use in another request."""

    def __init__(self, json: Mapping[str, Any]) -> None:
        self.json = json
        self._segments: Sequence[Mapping[str, Any]] = json["segments"]
        if not self._segments:
            raise ValueError("A trajectory needs at least one segment.")
        self._axes = "xyz" if "z" in self._segments[0] else "xy"
        self._starts: list[float] = [0.0, *itertools.accumulate(segment["duration"] for segment in self._segments)]
        self.duration = self._starts.pop()

    def __repr__(self) -> str:
        return f"<Trajectory of {self.duration:.2f} s in {len(self._segments)} segments>"

    def sample(self, time: float) -> Sample:
        """The state at `time`. A time outside the flight gives its first or its last state."""
        time = min(max(time, 0.0), self.duration)
        index = bisect.bisect_right(self._starts, time) - 1
        segment, local = self._segments[index], time - self._starts[index]
        position, velocity, acceleration = (
            tuple(_derivative(segment[axis], order, local) for axis in self._axes) for order in range(3))
        yaw = segment.get("yaw", ())
        return Sample(time, position, velocity, acceleration, _derivative(yaw, 0, local), _derivative(yaw, 1, local))

    def samples(self, dt: float) -> Iterator[Sample]:
        """A sample every `dt` seconds from the start, and one at the very end."""
        if not 0 < dt < math.inf:
            raise ValueError(f"dt must be a time above 0, not {dt}.")
        # The allowance keeps a rounding error from putting a second sample right before the last.
        steps = math.ceil(self.duration / dt - 1e-9)
        return (self.sample(step * dt if step < steps else self.duration) for step in range(steps + 1))
