from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planshet.core.angles import CIRCLE, parse_angle
from planshet.core.map_sheets import SCALES, neighbourhood, sheet_at
from support import assert_clean, pdf_text, run

NAMES = {
    1_000_000: "N-37", 500_000: "N-37-Г", 300_000: "IX-N-37", 200_000: "N-37-XXXVI", 100_000: "N-37-144",
    50_000: "N-37-144-Г", 25_000: "N-37-144-Г-г", 10_000: "N-37-144-Г-г-4",
    5000: "N-37-144-(256)", 2000: "N-37-144-(256-і)",
}  # fmt: skip


def test_the_south_east_corner_of_a_million_sheet_at_every_scale():
    place = parse_angle("52 00 01"), parse_angle("41 59 59")
    assert {scale: sheet_at(*place, scale).name for scale in SCALES} == NAMES
    assert sheet_at(*place, 2000, russian=True).name == "N-37-144-(256-и)"


def test_a_point_on_an_edge_belongs_to_the_sheet_north_and_east():
    assert sheet_at(parse_angle("52"), parse_angle("36"), 100_000).name == "N-37-133"
    assert sheet_at(Fraction(0), parse_angle("180"), 1_000_000).name == "A-1"


@given(st.integers(0, 88 * 3600 - 1), st.integers(-180 * 3600, 180 * 3600 - 1), st.sampled_from(SCALES))
def test_a_sheet_holds_its_point_and_joins_its_neighbours(north, east, scale):
    sheet = sheet_at(Fraction(north), Fraction(east), scale)
    assert sheet.south <= north < sheet.north and sheet.west <= east < sheet.east
    (_, above, _), (left, same, right), (_, below, _) = around = neighbourhood(sheet)
    assert same == sheet and (left.east - sheet.west) % CIRCLE == (right.west - sheet.east) % CIRCLE == 0
    assert (above is None or above.south == sheet.north) and (below is None or below.north == sheet.south)
    names = [each.name for row in around for each in row if each]
    assert len(set(names)) == len(names) >= 6


@pytest.mark.parametrize("place", [("50 34", "28 31"), ("50°34′N", "28°31′ E"), ("50.5667", "28,5167")])
def test_the_command(place):
    done = run("sheet-name", *place, "--scale", "1:10000")
    assert done.stdout.splitlines()[0] == "M-35-58-А-в-1"
    assert "50°32′30″ N, 28°33′45″ E" in done.stdout and "M-35-57-Б-г-4" in done.stdout


def test_west_of_greenwich_and_the_page(tmp_path):
    done = run("sheet-name", "51.5", "-0.12", "--scale", 2000, "-o", tmp_path)
    assert done.stdout.startswith("M-30-24-(")
    assert_clean(tmp_path)
    assert done.stdout.splitlines()[0] in pdf_text(tmp_path / "sheet-name.pdf")


@pytest.mark.parametrize(
    ("latitude", "scale", "message"),
    [("-10", 5000, "88° north"), ("50 74", 5000, "74 minutes"), ("50", 700, "choose from")],
)
def test_what_is_refused(latitude, scale, message):
    done = run("sheet-name", latitude, "30", "--scale", scale)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr
