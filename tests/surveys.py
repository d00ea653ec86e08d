"""Seeded, invented traverses with small errors in every figure, and gross slips to plant in them."""

import math
import random
from dataclasses import dataclass

from support import points, section


@dataclass
class Survey:
    route: list[str]
    places: list[complex]  # true X + iY, with the backsight and foresight of a connecting traverse at the ends
    angles: dict[str, float]  # degrees
    sides: list[float]
    hand: str

    @property
    def closed(self):
        return self.route[0] == self.route[-1]

    def job(self):
        def bearing(a, b):
            return written(math.degrees(math.atan2((b - a).imag, (b - a).real)))

        first, last = (self.places[0], None) if self.closed else (self.places[1], self.places[-2])
        known = [
            (name, f"{p.real:.2f}", f"{p.imag:.2f}")
            for name, p in ((self.route[0], first), (self.route[-1], last))
            if p
        ]
        ties = {"bearing" if self.closed else "start_bearing": bearing(*self.places[:2])}
        ties |= {} if self.closed else {"end_bearing": bearing(*self.places[-2:])}
        angles = "\n".join(["station,angle", *(f"{name},{written(angle)}" for name, angle in self.angles.items())])
        sides = [f"{a},{b},{side:.2f}" for a, b, side in zip(self.route, self.route[1:], self.sides, strict=False)]
        tables = {"angles": angles, "sides": "\n".join(["from,to,distance", *sides])}
        return points(known, "control", "name,x,y") + section(
            "traverse", route=self.route, angles_on=self.hand, **ties, **tables
        )


def written(degrees):
    whole, tenths = divmod(round(degrees * 600) % 216_000, 600)
    return f"{whole} {tenths / 10:04.1f}"


def irregular_traverse(seed):
    """Closed or connecting, 5 to 12 stations. Angles are good to 20″ and sides to 1/5000."""
    rng = random.Random(seed)
    count, closed, hand = rng.randint(5, 12), rng.random() < 0.5, rng.choice(["left", "right"])
    if closed:
        turns = [math.tau * (n + rng.uniform(-0.35, 0.35)) / count for n in range(count)]
        places = [rng.uniform(130, 300) * complex(math.cos(turn), math.sin(turn)) for turn in turns]
    else:
        places, heading = [0j], rng.uniform(0, math.tau)
        for _ in range(count + 1):
            heading += rng.uniform(-1.2, 1.2)
            places.append(places[-1] + rng.uniform(60, 250) * complex(math.cos(heading), math.sin(heading)))
    places = [complex(round(p.real + 5000, 2), round(p.imag + 3000, 2)) for p in places]
    names = [str(n + 1) for n in range(count)]
    ring = [places[-1], *places, places[0]] if closed else places
    angles = {}
    for name, back, here, ahead in zip(names, ring, ring[1:], ring[2:], strict=False):
        turn = (ahead - here) / (back - here)
        left = math.degrees(math.atan2(turn.imag, turn.real))
        angles[name] = ((left if hand == "left" else -left) + rng.gauss(0, 20 / 3600)) % 360
    path = ring[1:] if closed else ring[1:-1]
    sides = [round(abs(b - a) * (1 + rng.gauss(0, 1 / 5000)), 2) for a, b in zip(path, path[1:], strict=False)]  # noqa: RUF007
    return Survey(names + names[:1] * closed, places, angles, sides, hand)


SLIPS = ("transposed", "tape", "any length", "degrees", "any angle", "hand")


def plant_slip(survey, seed):
    """Spoils one figure by at least 2 m or 20′. Returns the kind of slip, and the figure as the results name it."""
    rng = random.Random(f"slip {seed}")
    while True:
        kind, index, name = rng.choice(SLIPS), rng.randrange(len(survey.sides)), rng.choice(list(survey.angles))
        side, angle, sense = survey.sides[index], survey.angles[name], rng.choice([-1, 1])
        digits, at = list(f"{side:06.2f}"), rng.randrange(2)
        digits[at], digits[at + 1] = digits[at + 1], digits[at]
        lengths = {
            "transposed": float("".join(digits)),
            "tape": side + 20 * sense,
            "any length": side + sense * rng.uniform(2, 30),
        }
        turns = {
            "degrees": angle + sense * rng.choice([1, 2, 5, 10]),
            "any angle": angle + sense * rng.uniform(1 / 3, 5),
            "hand": 360 - angle,
        }
        if kind in lengths and abs(lengths[kind] - side) >= 2 and lengths[kind] > 1:
            survey.sides[index] = lengths[kind]
            return kind, f"side {survey.route[index]}-{survey.route[index + 1]}"
        if kind in turns and abs(turns[kind] - angle) >= 1 / 3:
            survey.angles[name] = turns[kind] % 360
            return kind, f"angle {name}"
