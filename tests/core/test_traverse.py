import math
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planshet.core.angles import CIRCLE, MINUTE, RIGHT, STRAIGHT, parse_angle
from planshet.core.plane import Position, inverse
from planshet.core.rounding import CENTIMETRE, to_step
from planshet.core.sides import MeasuredSide, Tape, reduce_side
from planshet.core.traverse import Traverse, adjust_traverse

STEP = MINUTE / 10


@st.composite
def polygons(draw):
    """A closed traverse round an irregular figure, with small errors in its angles and sides."""
    count = draw(st.integers(3, 12))
    turns = [(k + draw(st.floats(-0.3, 0.3))) * math.tau / count for k in range(count)]
    corners = [Position((r := draw(st.floats(80, 300))) * math.cos(t), r * math.sin(t)) for t in turns]
    sides = [inverse(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
    angles = [(sides[k][0] + STRAIGHT - sides[(k + 1) % count][0]) % CIRCLE for k in range(count)]
    return Traverse(
        route=(*map(str, range(count)), "0"),
        angles=(None, *(to_step(angle, STEP) + draw(st.integers(-5, 5)) * STEP for angle in angles)),
        distances=tuple(to_step(d, CENTIMETRE) + draw(st.integers(-5, 5)) * CENTIMETRE for _, d in sides),
        hand="right",
        start=Position(1000, 2000),
        start_bearing=(bearing := to_step(sides[0][0], STEP) % CIRCLE),
        end=Position(1000, 2000),
        end_bearing=bearing,
    )


def square(angle_error=0, side_error=0):
    angles = (None, RIGHT + angle_error, RIGHT, RIGHT, RIGHT)
    distances = (Fraction(150) + side_error / 2, Fraction(150), Fraction(150) - side_error / 2, Fraction(150))
    origin = Position(0, 0)
    return Traverse(tuple("ABCDA"), angles, distances, "right", origin, Fraction(0), origin, Fraction(0))


@given(polygons())
def test_corrections_total_minus_the_misclosures(traverse):
    ledger = adjust_traverse(traverse)
    assert sum(station.correction for station in ledger.stations) == -ledger.angular.misclosure
    assert all(station.correction % STEP == 0 for station in ledger.stations)
    assert sum(leg.vx for leg in ledger.legs) == -ledger.linear.fx
    assert sum(leg.vy for leg in ledger.legs) == -ledger.linear.fy
    assert (ledger.stations[-1].x, ledger.stations[-1].y) == (1000, 2000)


@given(polygons())
def test_left_and_right_angles_agree(traverse):
    exterior = replace(traverse, hand="left", angles=(None, *(CIRCLE - angle for angle in traverse.angles[1:])))
    right, left = adjust_traverse(traverse), adjust_traverse(exterior)
    assert left.legs == right.legs
    assert left.angular.misclosure == -right.angular.misclosure
    assert left.angular.theoretical - right.angular.theoretical == 2 * CIRCLE


@given(polygons(), st.integers(0, 3599), st.integers(-6_000_000, 6_000_000))
def test_a_shifted_and_turned_survey_keeps_its_shape(traverse, tenths, shift):
    bearing, start = (traverse.start_bearing + tenths * 360) % CIRCLE, Position(shift, -shift)
    moved = adjust_traverse(replace(traverse, start=start, end=start, start_bearing=bearing, end_bearing=bearing))

    def spokes(ledger):
        return [math.hypot(s.x - ledger.stations[0].x, s.y - ledger.stations[0].y) for s in ledger.stations]

    assert spokes(moved) == pytest.approx(spokes(adjust_traverse(traverse)), abs=0.06)


@given(st.integers(1, 30), st.sampled_from([1, -1]))
def test_an_angular_misclosure_at_its_limit_passes_and_one_step_more_fails(steps, sign):
    def passes(error):
        return adjust_traverse(replace(square(sign * error), angle_limit=steps * STEP)).angular.ok

    assert passes(2 * steps * STEP)
    assert not passes((2 * steps + 1) * STEP)


@pytest.mark.parametrize(("limit", "centimetres"), [(2000, 30), (1000, 60), (1500, 40)])
def test_a_linear_misclosure_at_its_limit_passes_and_one_step_more_fails(limit, centimetres):
    at = replace(square(side_error=centimetres * CENTIMETRE), relative_limit=limit)
    assert adjust_traverse(at).linear.relative == limit and adjust_traverse(at).ok
    assert not adjust_traverse(replace(at, distances=(at.distances[0] + CENTIMETRE, *at.distances[1:]))).ok


def test_a_spare_step_goes_between_the_shortest_sides():
    uneven = replace(square(5 * STEP), distances=tuple(map(Fraction, (150, 149, 148, 151))))
    assert [station.correction / STEP for station in adjust_traverse(uneven).stations] == [0, -1, -2, -1, -1]


def test_a_traverse_with_no_bearing_is_turned_on_to_its_end():
    loose = Traverse(
        tuple("APB"), (None, RIGHT, None), (Fraction(30), Fraction(40)), "right", Position(0, 0), None, Position(50, 0)
    )
    middle = adjust_traverse(loose).stations[1]
    assert (middle.x, middle.y) == (18, -24)


def test_the_corrections_of_a_side_add_up():
    side = reduce_side(MeasuredSide("B", "C", 200.02, 199.98, parse_angle("5")), Tape(20, 0.01, 15), CENTIMETRE, 2000)
    parts = side.mean, side.calibration, side.temperature, side.inclination, side.horizontal
    assert list(map(float, parts)) == [200, 0.1, 0.038, -0.762, 199.38]


def test_forward_and_back_at_the_limit_pass():
    assert reduce_side(MeasuredSide("A", "B", 200.05, 199.95), Tape(), CENTIMETRE, 2000).ok
    assert not reduce_side(MeasuredSide("A", "B", 200.06, 199.95), Tape(), CENTIMETRE, 2000).ok
