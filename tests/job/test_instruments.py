import math

import pytest

import planshet
from planshet.core.problems import Log
from planshet.job.instruments.reader import read_field_book
from samples import CASE_19, LEVEL, NIKON_HEAD, gsi, gsi_shot, m5, sdr
from support import REAL, errors, points, results, run, section, warnings

CONTROL = points([("S", 0, 0, 10), ("A", 100, 0)], "control")
needs_real = pytest.mark.skipif(not REAL.exists(), reason="other people's files are not part of the project")


def place(found, name):
    return tuple(found["points"][name].values())


def bare(tmp_path, text, name="data.txt"):
    (tmp_path / name).write_bytes(text.encode("cp1251"))
    return tmp_path / name


@pytest.mark.parametrize("name", CASE_19)
def test_case_19_each_set_has_its_own_orientation(job, name):
    found = results(job(CONTROL + section("instrument", file="field.dat"), {"field.dat": CASE_19[name]}))
    assert place(found, "P") == place(found, "Q") == pytest.approx((0, 50, 10), abs=2e-4)


@pytest.mark.parametrize("name", CASE_19)
def test_the_job_places_and_turns_the_file(job, name):
    moved = points([("S", 5000, 7000, 20), ("A", 5000, 7100)], "control")
    assert place(results(job(moved + section("instrument", file=name), CASE_19)), "Q") == pytest.approx(
        (4950, 7000, 20), abs=2e-4
    )


def test_an_instrument_gives_what_a_typed_journal_gives(job):
    typed = section(
        "tacheometry",
        station="S",
        backsight="A",
        backsight_reading="10 00",
        instrument_height=1.43,
        table="name,angle,zenith,slope_distance,target_height\nP,107 59 31,102 33 07,8.986,1.7",
    )
    raw = NIKON_HEAD + "ST,S,,A,,1.430,0.0000,10.0000\nSS,P,1.700,8.986,107.5931,102.3307,14:00:04,\n"
    assert (
        results(job(CONTROL + section("instrument", file="a"), {"a": raw}))["points"]
        == results(job(CONTROL + typed))["points"]
    )


@pytest.mark.parametrize(
    ("unit", "hz", "v"),
    [("2", 5000000, 10000000), ("3", 4500000, 9000000), ("4", 4500000, 9000000), ("5", 8000000, 16000000)],
)
@pytest.mark.parametrize("wide", [False, True])
def test_gsi_units_of_angle(tmp_path, unit, hz, v, wide):
    found = planshet.compute(bare(tmp_path, gsi_shot("7", hz, v, 10000, unit=unit, wide=wide)))
    assert place(found.to_dict(), "7") == (7.0711, 7.0711, 0) and "taken as (0, 0, 0)" in warnings(found)[0]


def test_gsi_coordinates_in_feet_with_a_missing_height(tmp_path):
    text = gsi(("110001", "A 1"), ("81..11", 100000), ("82..17", -1000000), ("83..10", "-----"))
    assert place(results(bare(tmp_path, text)), "A 1") == (-30.48, 30.48, None)


def test_keys_stand_in_for_a_missing_station_record(job):
    text = gsi_shot("A", 3000000, sd=0) + gsi_shot("P", 12000000)
    path = job(
        CONTROL + section("instrument", file="a", station="S", backsight="A", instrument_height=1.5), {"a": text}
    )
    assert place(results(path), "P") == (0, 50, 11.5)


def test_a_free_station(job):
    text = (
        gsi(("410001", "21"), ("42....", "F"))
        + gsi_shot("S", 1000000, sd=100000)
        + gsi_shot("A", 5500000, sd=141421)
        + gsi_shot("P", 10000000)
    )
    found = results(job(CONTROL + section("instrument", file="a"), {"a": text}))
    assert place(found, "F") == pytest.approx((0, 100, 10), abs=1e-3) and place(found, "P") == pytest.approx(
        (50, 100, 10), abs=1e-3
    )


def test_axis_order_and_feet(tmp_path):
    east_first = "00NMSDR33 V04-04.02     00-000-00 00:00 121121\r\n" + sdr("08KI", "0007", 100.0, 200.0, 10.0)
    raw = NIKON_HEAD.replace("NEZ", "ENZ").replace("Metres", "Feet") + "MP,7,,100,200,10,\n"
    assert (
        place(results(bare(tmp_path, east_first)), "7")
        == place(results(bare(tmp_path, raw)), "7")
        == (60.96, 30.48, 3.048)
    )


def test_a_name_shot_twice_keeps_its_first_place_and_skips_are_counted(tmp_path):
    found = planshet.compute(bare(tmp_path, CASE_19["a.raw"].replace("SS,Q,1.5,50", "SS,P,1.5,60")))
    assert place(found.to_dict(), "P")[1] == 50 and "keeps its first position" in warnings(found)[1]
    assert any("superseded records: 1" in problem.message for problem in found.problems)


def test_a_clash_of_names_suggests_a_prefix(job):
    sections = CONTROL + points([("P", 1, 1)])
    assert "prefix" in errors(job(sections + section("instrument", file="a.raw"), CASE_19))[0]
    assert place(results(job(sections + section("instrument", file="a.raw", prefix="i"))), "iP") == (0, 50, 10)


def test_a_digital_level(job, tmp_path):
    heights = {name: point["h"] for name, point in results(bare(tmp_path, LEVEL))["points"].items()}
    assert heights == {"A": 100, "K": 100.59977, "1": 100.21906, "B": 99.53303}
    found = results(
        job(points([("A", 50), ("B", 49.535)], "control", "name,h") + section("instrument", file="data.txt"))
    )
    assert [line["misclosure_mm"] for line in found["levelling"].values()] == [-1.97]
    assert found["points"]["1"]["h"] == pytest.approx(50.22005, abs=1e-5)


def test_case_21_a_line_that_is_no_record(tmp_path):
    done = run("build", bare(tmp_path, "\nnot a record\n", "a.gsi"), "-o", tmp_path / "out")
    assert done.returncode == 2 and "a.gsi:2: 'not a record'" in done.stderr and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("name", "right", "wrong", "line"),
    [
        ("a.gsi", "+12000000", "+1200O000", 3),
        ("a.gsi", "+09000000 31..00+00050000 87..10+00001500", "+0900", 3),
        ("a.sdr", "120.0", "12O.0", 6),
        ("a.raw", "120.0000", "120.7400", 6),
        ("a.raw", "50.000,120", "nan,120", 6),
        ("a.m5", "120.0000 DMS", "120.0000 xyz", 5),
    ],
)
def test_a_spoilt_record_is_named(tmp_path, name, right, wrong, line):
    assert errors(bare(tmp_path, CASE_19[name].replace(right, wrong), name))[0].startswith(f"{name}:{line}: ")


# From shared/real/README.md: north, east, height.
FACTS = [
    ("gsi/gsi16_coords.gsi", "9001", (173419.641, 698460.332, -0.092)),
    ("gsi/gsi16_gurob.gsi", "GDEM5415", (11.2167, 8.0757, -0.2890)),
    ("gsi/gsi16_level_bffb.gsi", "1", (None, None, 0.21906)),
    ("gsi/gsi16_level_bffb.gsi", "F", (None, None, -0.46698)),
    ("gsi/gsi8_ertola.gsi", "1", (525.871, 515.836, 3.079)),
    ("gsi/gsi8_ertola.gsi", "850", (444.915, 449.720, 1.932)),
    ("m5/m3_180416-1.m5", "2", (6.156, -2.239, -0.034)),
    ("nikon/dtm330_dms.raw", "3", (25.4454, -15.1437, -0.1532)),
    ("nikon/npl352_gon.raw", "2", (-1.1243, 8.9093, -0.3999)),
    ("nikon/topo_backsight_dms.raw", "1", (4950153.530 - 3.0672, 5173524.258 - 108.7696, 341.532 - 22.4719)),
    ("sdr/sdr33_set1030_cp1251.sdr", "STLEV", (15102.106, 6594.363, 163.403)),
    ("sdr/sdr33_set5f_coords.sdr", "31", (509.970, 937.274, 20.053)),
]


@needs_real
@pytest.mark.parametrize(("file", "name", "expected"), FACTS)
def test_real_files(file, name, expected):
    assert place(results(REAL / "instruments" / file), name) == pytest.approx(expected, abs=1.1e-4)


@needs_real
def test_our_reduction_agrees_with_the_instruments_own_coordinates():
    path = REAL / "instruments" / "m5" / "m3_180416-1.m5"
    (occupation,) = [each for each in read_field_book(path.read_bytes(), path, Log()).occupations if each.sightings]
    assert len(occupation.sightings) == 19
    for sighting in occupation.sightings:
        shot = sighting.reduced(occupation.instrument_height)
        turn = math.radians(shot.direction / 3600)
        ours = shot.distance * math.cos(turn), shot.distance * math.sin(turn), shot.height_difference
        assert ours == pytest.approx((*sighting.written.position, sighting.written.h), abs=0.002)


ZEROED = NIKON_HEAD + (
    "ST,S,,A,,1.5,0.0000,0.0000\nSS,T,1.5,50,90.0000,90.0000,0,\n"
    "ST,T,,S,,1.5,0.0000,0.0000\nSS,U,1.5,20,270.0000,90.0000,0,\n"
)


def test_the_circle_zeroed_on_each_backsight(job):
    assert place(results(job(CONTROL + section("instrument", file="a"), {"a": ZEROED})), "U") == (-20, 50, 10)


def test_zeros_keyed_in_at_every_station(job):
    text = "00NMSDR33 V04-04.02     00-000-00 00:00 111111\r\n"
    for station, back, ahead, length, reading in (("S", "A", "T", 50.0, 90.0), ("T", "S", "U", 20.0, 270.0)):
        text += (
            sdr("02TP", station, 0.0, 0.0, 0.0, 2.0)
            + sdr("07TP", station, back, 0.0, 0.0)
            + sdr("09F1", station, ahead, length, 90.0, reading)
        )
    assert place(results(job(CONTROL + section("instrument", file="a"), {"a": text})), "U") == (-20, 50, 14)


def test_recorded_coordinates_turn_with_their_set_up(job):
    text = "00NMSDR33 V04-04.02     00-000-00 00:00 111111\r\n" + sdr("02TP", "S", 100.0, 100.0, 0.0, 1.5)
    text += sdr("07TP", "S", "A", 90.0, 90.0) + sdr("08TP", "P", 100.0, 130.0, 1.0)
    assert place(results(job(CONTROL + section("instrument", file="a"), {"a": text})), "P") == (30, 0, 11)


def test_gsi_shots_that_repeat_their_station_or_give_their_coordinates(job, tmp_path):
    repeated = gsi_shot(
        "P", 9000000, 9000000, 50000, ("84..10", 0), ("85..10", 7000), ("86..10", 10000), ("88..10", 1500)
    )
    assert place(results(bare(tmp_path, repeated)), "P") == (7, 50, 11.5)
    written = gsi_shot("P", 9000000, 9000000, 50000, ("81..10", 50000), ("82..10", 0), ("83..10", 11500))
    assert place(
        results(job(CONTROL + section("instrument", file="a", station="S", instrument_height=1.5), {"a": written})), "P"
    ) == (0, 50, 11.5)


def test_an_m5_shot_coded_like_a_backsight(job):
    text = CASE_19["a.m5"] + m5(
        "PI1", "A", "R", ("SD", "5.000", "m"), ("Hz", "90.0000", "DMS"), ("V1", "90.0000", "DMS")
    )
    assert place(results(job(CONTROL + section("instrument", file="a"), {"a": text})), "R") == (0, 5, 10)
