import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planshet.core.angles import DEGREE
from planshet.core.cartogram import Plane, balanced_level, cartogram
from planshet.core.plane import Position
from planshet.core.problems import InputError, Source
from planshet.core.route.alignment import Curve, lay_route
from planshet.core.route.design import BreakPoint, design_line
from planshet.core.route.optimise import Demands, least_earthwork
from planshet.core.route.profile import earthworks, profile_points, zero_points
from planshet.core.route.sections import Formation, cross_section
from planshet.core.terrain.squares import Grid

ROAD = Formation(10, 1.5, 1.5)


def designed(heights, *breaks):
    ground = np.column_stack([np.arange(len(heights)) * 100.0, heights])
    design = design_line([BreakPoint(*each) for each in breaks])
    points = profile_points(ground, design)
    return points, zero_points(points, design)


def test_the_elements_of_a_curve():
    curve = Curve(300, 30 * DEGREE, "right", 200)
    assert (curve.tangent, curve.length, curve.external, curve.excess) == (53.59, 104.72, 7.06, 2.46)
    assert curve.end == pytest.approx(curve.vertex + curve.tangent - curve.excess)


def test_chainage_runs_along_the_curve():
    alignment, axis = lay_route([Position(0, 0), Position(300, 0), Position(300, 300)], [100], 0, Source())
    assert alignment.curves[0].side == "right"
    assert axis.chainage[-1] == pytest.approx(400 + 50 * math.pi, abs=0.01)
    assert axis.at(np.array([200 + 25 * math.pi]))[0] == pytest.approx((270.711, 29.289), abs=0.01)
    assert [straight.bearing / DEGREE for straight in alignment.straights] == [0, 90]


@pytest.mark.parametrize(
    ("heights", "due"),
    [
        ([9.7, 10.1], [(75, 75, 25)]),
        ([9, 10, 11], [(100, 0, 0)]),
        ([9, 10, 9], [(100, 0, 0)]),
        ([9, 10, 10, 10, 11], [(100, 0, 0), (300, 0, 0)]),
    ],
    ids=["between points", "exactly at a picket", "touching", "lines that coincide"],
)
def test_zero_work_points(heights, due):
    _, zeros = designed(heights, (0, 10), (100 * len(heights) - 100, 10))
    assert [(zero.chainage, zero.back, zero.forward) for zero in zeros] == due


def test_a_falling_grade_below_sea_level():
    points, (zero,) = designed([-3, -3], (0, -2.6), (100, -3.6))
    assert [point.working for point in points] == [0.4, -0.6]
    assert (zero.chainage, zero.h) == pytest.approx((40, -3))


def test_a_vertical_curve_may_meet_the_ground_twice_between_points():
    line = design_line([BreakPoint(0, 10), BreakPoint(100, 12, 5000), BreakPoint(200, 10)])
    assert line.curves[0].length == pytest.approx(200)
    assert line.heights(np.array([50, 100])) == pytest.approx([10.75, 11])
    assert [z.chainage for z in zero_points(profile_points(np.array([(0, 10.75), (200, 10.75)]), line), line)] == [
        50,
        150,
    ]


@pytest.mark.parametrize(
    ("ground", "level", "cut", "fill"),
    [
        ([(0, 0)], 2, 0, 26),
        ([(0, 0)], -2, 26, 0),
        ([(-50, -10), (50, 10)], 0, 2.5 / 0.7, 2.5 / 0.7),
        ([(0, 0)], 0, 0, 0),
    ],
)
def test_areas_of_a_section(ground, level, cut, fill):
    section = cross_section(0, np.array(ground, float), level, ROAD)
    assert (section.cut, section.fill) == pytest.approx((cut, fill), abs=0.005)


def test_volumes_of_a_prism_and_of_two_wedges():
    def totals(heights, formation):
        volumes = earthworks(*designed(heights, (0, 10), (100, 10)), formation, lambda _: None)[1]
        return sum(volume.cut for volume in volumes), sum(volume.fill for volume in volumes)

    assert totals([8, 8], ROAD) == (0, 2600)
    assert totals([9, 13], Formation(10, 0, 0)) == (10 * 3 * 75 / 2, 10 * 1 * 25 / 2)


def earthwork(ground, chainage, heights, demands):
    """For one line, or for a stack of them."""
    fine = np.arange(1, ground[-1, 0], 2.0)
    basis = np.array([np.interp(fine, chainage, unit) for unit in np.eye(len(chainage))])
    return demands.areas(heights @ basis - np.interp(fine, *ground.T)).sum(axis=-1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("formation", [None, ROAD], ids=["profile area", "volume"])
def test_the_found_line_is_as_good_as_a_brute_force_search(seed, formation):
    chainage = np.arange(5) * 100.0
    ground = np.column_stack([chainage, 100 + np.random.default_rng(seed).normal(0, 0.6, 5).cumsum().round(2)])
    demands, best = Demands(0.004, 100 + 100 * (seed % 2), formation=formation), np.inf
    starts = np.arange(ground[:, 1].min() - 1, ground[:, 1].max() + 1, 0.02)[:, None]
    for grades in itertools.product(range(-4, 5), repeat=4):
        if min(len(list(run)) for _, run in itertools.groupby(grades)) * 100 >= demands.shortest:
            best = min(best, earthwork(ground, chainage, starts + np.cumsum([0, *grades]) / 10, demands).min())
    line = design_line(least_earthwork(ground, demands))
    assert earthwork(ground, chainage, line.heights(chainage), demands) <= best * 1.005


@pytest.mark.parametrize("length", [900, 6000])
def test_the_found_line_meets_every_demand(length):
    chainage = np.arange(0, length + 1, 50.0)
    ground = np.column_stack([chainage, (100 + 4 * np.sin(chainage / 170) + np.cos(chainage / 45)).round(2)])
    fixed = [BreakPoint(0, 101), BreakPoint(600, 99.4)]
    demands = Demands(0.015, 200, fixed, balance=True, formation=ROAD)
    line = design_line(least_earthwork(ground, demands))
    for grade in line.grades:
        assert grade.grade * 1000 == pytest.approx(round(grade.grade * 1000), abs=1e-6)
        assert abs(grade.grade) <= 0.015 + 1e-9 and grade.end - grade.start >= 200
    assert line.heights(np.array([0, 600])) == pytest.approx([101, 99.4], abs=0.051)
    points = profile_points(ground, line)
    volumes = earthworks(points, zero_points(points, line), ROAD, lambda _: None)[1]
    cut, fill = sum(volume.cut for volume in volumes), sum(volume.fill for volume in volumes)
    assert cut == pytest.approx(fill, rel=0.08)
    assert earthwork(ground, chainage, line.heights(chainage), demands) < 0.45 * earthwork(
        ground, chainage, 100 + 0 * chainage, demands
    )


def test_demands_at_odds_are_named():
    ground = np.array([(0, 100.0), (300, 100.0)])
    with pytest.raises(InputError, match=r"100 at 0 m and 104 at 300 m .* max_grade 0.01 "):
        least_earthwork(ground, Demands(0.01, 100, [BreakPoint(0, 100), BreakPoint(300, 104)]))
    with pytest.raises(InputError, match="fixed heights at 0, 300 m and balance"):
        least_earthwork(ground, Demands(0.001, 100, [BreakPoint(0, 105), BreakPoint(300, 105)], balance=True))


def test_a_cartogram_of_solids_worked_by_hand():
    def volumes(heights, plane):
        found = cartogram(Grid(np.array(heights, float), 20, Position(0, 0)), plane)
        return found.cut, found.fill

    assert volumes([[0, 0], [0, 0]], Plane(1.5)) == (0, 600)
    assert volumes([[-1, 3], [-1, 3]], Plane(0)) == (3 * 15 * 20 / 2, 1 * 5 * 20 / 2)
    assert volumes([[0, 0], [0, 0]], Plane(0, grade_x=0.1)) == (100, 100)
    assert volumes([[3, -3], [-3, -3]], Plane(0))[0] == 10 * 10 / 2 * 3 / 3  # a pyramid at one corner
    assert volumes([[0, 0], [0, 0]], Plane(0)) == (0, 0)


@given(st.lists(st.sampled_from([-0.7, -0.2, 0, 0, 0.3, 1.1]), min_size=9, max_size=9))
def test_the_figures_of_a_square_fill_it(heights):
    grid = Grid(np.reshape(heights, (3, 3)), 20, Position(0, 0))
    for square in cartogram(grid, Plane(0)).squares:
        assert sum(figure.area for figure in square.figures) == pytest.approx(400)
    assert balanced_level(grid) == pytest.approx(np.average(heights, weights=[1, 2, 1, 2, 4, 2, 1, 2, 1]))
