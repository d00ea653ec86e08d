"""The observation equations, in arrays. The unknowns are X and Y of each new point, new heights, and circles' zeros."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..curves import Floats, Ints
from ..problems import InputError
from .datum import Freedom
from .observations import ANGULAR, Network

Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class State:
    places: Complexes
    heights: Floats
    zeros: Floats


def _wrapped(angles: Floats) -> Floats:
    return (angles + np.pi) % (2 * np.pi) - np.pi


class Equations:
    def __init__(self, network: Network, places: Mapping[str, complex], heights: Mapping[str, float]) -> None:
        self.network, observations = network, network.observations
        self.names = sorted({*places, *heights})
        self.index = {name: number for number, name in enumerate(self.names)}
        new = np.array([name in places and name not in network.fixed for name in self.names])
        levelled = np.array([name in heights and name not in network.fixed_heights for name in self.names])
        circles = {
            key: number
            for number, key in enumerate(
                sorted({(each.station, each.circle) for each in observations if each.kind == "direction"})
            )
        }
        # The column of each point's X, with its Y next, and of its height; -1 where it is no unknown.
        self.x_column: Ints = np.where(new, 2 * (np.cumsum(new) - 1), -1)
        self.h_column: Ints = np.where(levelled, 2 * new.sum() + np.cumsum(levelled) - 1, -1)
        self.first_zero = int(2 * new.sum() + levelled.sum())
        self.size = self.first_zero + len(circles)
        self.station, self.target, self.back = (
            np.array([self.index.get(getattr(each, key), 0) for each in observations])
            for key in ("station", "target", "back")
        )
        self.kinds = np.array([each.kind for each in observations])
        self.circle = np.array(
            [circles[each.station, each.circle] for each in observations if each.kind == "direction"], np.intp
        )
        self.values, self.sigmas = (
            np.array([getattr(each, key) for each in observations], float) for key in ("value", "sigma")
        )
        self.is_angular, self.is_direction = np.isin(self.kinds, ANGULAR), self.kinds == "direction"
        at, up = (
            np.array([places.get(name, 0j) for name in self.names], np.complex128),
            np.array([heights.get(name, 0.0) for name in self.names]),
        )
        turns = np.zeros(len(circles), np.complex128)
        np.add.at(
            turns,
            self.circle,
            np.exp(1j * (np.angle(at[self.target] - at[self.station]) - self.values))[self.is_direction],
        )
        self.start = State(at, up, np.angle(turns))

    def zero_on_first_sights(self) -> None:
        """For a design, whose circles have not been read."""
        bearings = np.angle(self.start.places[self.target] - self.start.places[self.station])[self.is_direction]
        self.start.zeros[:] = bearings[np.unique(self.circle, return_index=True)[1]]

    def moved(self, state: State, step: Floats) -> State:
        padded = np.append(step, [0.0, 0.0])
        shift = np.where(self.x_column < 0, 0, padded[self.x_column] + 1j * padded[self.x_column + 1])
        return State(state.places + shift, state.heights + padded[self.h_column], state.zeros + step[self.first_zero :])

    def computed(self, state: State) -> Floats:
        """What each observation would read."""
        ahead, behind = (state.places[end] - state.places[self.station] for end in (self.target, self.back))
        values = np.where(self.is_angular, np.angle(ahead) - np.angle(behind) * (self.kinds == "angle"), np.abs(ahead))
        values[self.is_direction] -= state.zeros[self.circle]
        return np.where(self.kinds == "dh", state.heights[self.target] - state.heights[self.station], values)

    def residuals(self, state: State, values: Floats) -> Floats:
        difference = self.computed(state) - values
        return np.where(self.is_angular, _wrapped(difference), difference)

    def design(self, state: State) -> sparse.csr_array:
        """Raises InputError if an observation joins two points at one place."""
        rows, entries = np.arange(len(self.kinds)), []
        for end, chosen, sense in ((self.target, self.kinds != "dh", 1), (self.back, self.kinds == "angle", -1)):
            line = (state.places[end] - state.places[self.station])[chosen]
            if (length := np.abs(line)).min(initial=1) < 1e-4:
                each = self.network.observations[rows[chosen][length.argmin()]]
                raise InputError.at(
                    each.source,
                    f"the {each.title} joins points that are at the same place; check their names and coordinates",
                )
            gradient = (sense * line / length * np.where(self.is_angular[chosen], 1j / length, 1)).astype(np.complex128)
            for point, sign in ((end[chosen], 1), (self.station[chosen], -1)):
                column = self.x_column[point]
                entries += [
                    (rows[chosen], column, sign * gradient.real),
                    (rows[chosen], np.where(column < 0, -1, column + 1), sign * gradient.imag),
                ]
        levelled = rows[self.kinds == "dh"]
        entries += [
            (levelled, self.h_column[end[levelled]], np.full(len(levelled), sign))
            for end, sign in ((self.target, 1.0), (self.station, -1.0))
        ]
        entries.append((rows[self.is_direction], self.first_zero + self.circle, np.full(len(self.circle), -1.0)))
        row, column, value = (np.concatenate(each) for each in zip(*entries, strict=True))
        return sparse.csr_array(
            (value[column >= 0], (row[column >= 0], column[column >= 0])), shape=(len(rows), self.size)
        )

    def motions(self, state: State, freedoms: Sequence[Freedom]) -> Floats:
        """A column for each way in which the unknowns can move together with no observation changing."""
        new, columns = self.x_column >= 0, []
        held = [self.index[name] for name in self.network.fixed if name in self.index]
        arms = state.places[new] - (state.places[held[0]] if held else state.places[new].mean() if new.any() else 0)
        size = np.abs(arms).max(initial=1e-9)
        ways = {
            "position": [np.ones(len(arms)), np.full(len(arms), 1j)],
            "direction": [1j * arms / size],
            "scale": [arms / size],
        }
        for freedom in freedoms:
            for way in ways.get(freedom, [np.zeros(len(arms))]):
                column = np.zeros(self.size)
                column[self.x_column[new]], column[self.x_column[new] + 1] = np.real(way), np.imag(way)
                column[self.h_column[self.h_column >= 0]], column[self.first_zero :] = (
                    freedom == "height",
                    (freedom == "direction") / size,
                )
                columns.append(column)
        return np.reshape(columns, (len(columns), self.size)).T

    def datum_mask(self) -> Floats:
        """1 for each unknown that a free network keeps as still as it can."""
        mask = np.zeros(self.size)
        for name, x, h in zip(self.names, self.x_column.tolist(), self.h_column.tolist(), strict=True):
            mask[x : x + 2 * (x >= 0)] = name in (self.network.datum or ())
            mask[h : h + (h >= 0)] = name in (self.network.height_datum or ())
        return mask

    def owners(self, chosen: NDArray[np.bool_]) -> list[str]:
        """The points that these unknowns belong to."""
        padded = np.append(chosen, [False, False])
        owned = ((self.x_column >= 0) & (padded[self.x_column] | padded[self.x_column + 1])) | padded[self.h_column]
        return [self.names[number] for number in np.flatnonzero(owned)]
