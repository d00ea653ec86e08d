from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planshet.core.angles import CIRCLE, AngleFormat, Notation, mean_direction, parse_angle, rhumb
from planshet.core.plane import Position, direct, increments, inverse
from planshet.core.rounding import figure, share

SECONDS = AngleFormat(Notation.SECONDS)


@pytest.mark.parametrize(
    "text",
    ["135 28.5", "135 28,5", "135°28'30\"", "135-28-30", "135.475°", "135º28′30″", "135°28'30''", " 135  28 30 ",
     "135°28'.5", "135:28:30", "+135° 28’ 30”", "135\xa028,5'"],
)  # fmt: skip
def test_every_spelling_is_the_same_angle(text):
    assert parse_angle(text) == 135 * 3600 + 28 * 60 + 30


@pytest.mark.parametrize(
    ("text", "unit", "seconds"),
    [("-0 30", None, -1800), ("−0°30′", None, -1800), ("150.25g", None, 486810), ("45.3000", "dms", 163800),
     ("45.3", "dms", 163800), ("45.3", "deg", 163080), ("100", "gon", 324000), ("90", None, 324000),
     ("0.01015", "dms", Fraction(123, 2)), ("30'", None, 1800)],
)  # fmt: skip
def test_signs_and_units(text, unit, seconds):
    assert parse_angle(text, unit) == seconds


@pytest.mark.parametrize(
    ("text", "cause"),
    [("236 74", "74 minutes"), ("10 20 60", "60 seconds"), ("45.3000", "angle_unit"), ("12 3O", "not an angle"),
     ("400 00", "full circle"), ("nan", "not an angle"), ("", "not an angle"), ("10 20.5 30", "both")],
)  # fmt: skip
def test_a_bad_angle_says_why(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_angle(text)


def test_rounding_never_shows_sixty():
    assert SECONDS.direction(parse_angle("359 59 59.7")) == "0°00′00″"
    assert SECONDS.text(parse_angle("10 59 59.7")) == "11°00′00″"
    assert AngleFormat(Notation.MINUTES, 1).text(parse_angle("-0 59.97")) == "-1°00.0′"


def test_ninety_gons_for_a_hundred_metres():
    assert increments(parse_angle("90g"), 100) == pytest.approx((15.643, 98.769), abs=5e-4)


def test_the_mean_of_faces_either_side_of_zero():
    assert mean_direction([parse_angle("359 59 50"), parse_angle("180 00 10") - parse_angle("180")]) == 0


@pytest.mark.parametrize(
    ("bearing", "name", "acute"), [(30, "NE", 30), (100, "SE", 80), (240, "SW", 60), (350, "NW", 10)]
)
def test_rhumbs(bearing, name, acute):
    assert rhumb(Fraction(bearing * 3600)) == (name, acute * 3600)


@given(st.integers(0, int(CIRCLE) - 1), st.floats(1, 5000))
def test_the_inverse_problem_undoes_the_direct_one(seconds, distance):
    start = Position(5_590_000, 6_320_000)
    bearing, length = inverse(start, direct(start, Fraction(seconds), distance))
    assert SECONDS.direction(bearing) == SECONDS.direction(Fraction(seconds))
    assert length == pytest.approx(distance, abs=1e-6)


@given(st.integers(0, int(CIRCLE) * 10), st.sampled_from(Notation))
def test_a_printed_angle_reads_back(tenths, notation):
    angle = Fraction(tenths, 10)
    assert parse_angle(AngleFormat.showing([angle], notation).text(angle)) == angle


@given(st.integers(-500, 500), st.lists(st.integers(1, 999), min_size=1, max_size=12))
def test_shares_add_up_and_are_within_a_step_of_their_due(total, weights):
    shares = share(Fraction(total), list(map(Fraction, weights)), Fraction(1))
    assert sum(shares) == total
    assert all(
        abs(got - Fraction(total * weight, sum(weights))) < 1 for got, weight in zip(shares, weights, strict=True)
    )


def test_figures_round_half_to_even_and_zero_has_no_sign():
    assert [figure(value, 2, True) for value in (0.125, 0.135, -0.001, 2.675)] == ["+0.12", "+0.14", "0.00", "+2.68"]
