from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planshet.core.levelling import LevellingLine, Setup, Sight, adjust_levelling


def setup(back, fore, back_red=None, fore_red=None):
    def sight(black, red):
        return Sight("X", Fraction(black), None if red is None else Fraction(red))

    return Setup("", sight(back, back_red), sight(fore, fore_red))


readings = st.tuples(st.integers(100, 2900), st.integers(100, 2900), st.integers(-2, 2), st.integers(-2, 2))


@given(st.lists(readings, min_size=1, max_size=20), st.integers(-40, 40))
def test_the_journal_adds_up(rows, error):
    setups = tuple(setup(b, f, b + 4687 + db, f + 4687 + df) for b, f, db, df in rows)
    end_mm = 100_000 + sum(b - f for b, f, *_ in rows) + error
    levelled = adjust_levelling(LevellingLine(setups, 100, end_mm / 1000, 10))
    corrections = [each.correction for each in levelled.setups]
    assert sum(corrections) == -levelled.closure.misclosure
    assert max(corrections) - min(corrections) <= 1
    assert levelled.setups[-1].fore_height == end_mm
    assert levelled.page.back - levelled.page.fore == levelled.page.differences


@pytest.mark.parametrize(("red", "mean"), [(501, 500), (503, 502), (499, 500), (497, 498)])
def test_a_mean_rounds_half_to_even(red, mean):
    line = LevellingLine((setup(1500, 1000, 5700 + red, 5700),), 0, None, 10)
    assert adjust_levelling(line).setups[0].difference.mean == mean


@pytest.mark.parametrize(("gap", "ok"), [(5, True), (-5, True), (6, False)])
def test_black_and_red_may_differ_by_the_limit(gap, ok):
    assert adjust_levelling(LevellingLine((setup(1500, 1000, 6200 + gap, 5700),), 0, None, 10)).ok is ok


@pytest.mark.parametrize(("length_km", "coefficient", "limit"), [(None, 10, 20), (0.16, 50, 20), (0.49, 50, 35)])
def test_a_misclosure_at_its_limit_passes_and_one_millimetre_more_fails(length_km, coefficient, limit):
    def passes(error):
        setups = (setup(1000 + error, 1000), *[setup(1000, 1000)] * 3)
        return adjust_levelling(LevellingLine(setups, 50, 50, coefficient, length_km)).ok

    assert passes(limit) and passes(-limit)
    assert not passes(limit + 1)


def test_a_pair_of_staffs_with_different_heels():
    setups = (setup(1500, 1000, 6287, 5687), setup(1200, 1400, 5887, 6187))
    levelled = adjust_levelling(LevellingLine(setups, 0, None, 10, heel_difference_mm=100))
    assert levelled.ok
    assert [each.difference.mean for each in levelled.setups] == [500, -200]
