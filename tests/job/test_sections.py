"""Small jobs, one for each way of measuring."""

import pytest

import planshet
from support import errors, points, results, section, warnings

BASE = points([("A", 0, 0, 100), ("B", 100, 0)], "control")


def xyh(found, name):
    return tuple(found["points"][name].values())


def shot(table, **keys):
    return BASE + section("tacheometry", station="A", backsight="B", instrument_height=1.5, table=table, **keys)


def levelling(journal, height=100.0, **keys):
    return points([("Рп1", height)], "control", "name,h") + section("levelling", journal=journal, **keys)


def test_half_a_degree_down_is_down(job):
    found = results(job(shot("name,stadia,angle,vertical,target_height\nP,100,90,-0 30,1.5")))
    assert xyh(found, "P") == pytest.approx((0, 99.992, 100 - 0.873), abs=1e-3)


def test_a_total_station_on_either_face(job):
    found = results(job(shot("name,slope_distance,angle,zenith,target_height\nP,100,90,60,2\nQ,100,270,300,2")))
    assert xyh(found, "P") == xyh(found, "Q") == pytest.approx((0, 86.6025, 149.5))


def test_packed_angles_need_their_unit(job):
    polar = section("polar", station="A", backsight="B", table="name,angle,distance\nP,45.3000,100")
    assert "angle_unit" in errors(job(BASE + polar))[0]
    assert xyh(results(job('angle_unit = "dms"\n' + BASE + polar)), "P")[:2] == pytest.approx((70.0909, 71.3250))


def test_each_set_has_its_own_orientation(job):
    sets = [("30", "name,angle,distance\nP,120,50"), ("0", "name,angle,distance\nQ,90,50")]
    polars = [section("polar", station="A", backsight="B", backsight_reading=zero, table=t) for zero, t in sets]
    found = results(job(BASE + "".join(polars)))
    assert xyh(found, "P") == xyh(found, "Q") == (0, 50, None)


def test_a_staff_upside_down(job):
    assert xyh(results(job(levelling("point,back,fore\nРп1,1500,\nP,,-2100"))), "P") == (None, None, 103.6)


def test_fore_and_back_on_one_row(job):
    found = results(job(levelling("point,back,fore\nRp 1,1200,\nT1,1900,0700\nP,,2300", 50.0)))
    assert (found["points"]["T1"]["h"], found["points"]["P"]["h"]) == (50.5, 50.1)


def test_turning_points_repeat_and_plus_points_take_their_picket(job):
    journal = (
        "point,back,fore,side\nРп1,1000,,\nПК0,1000,900,\n+50,,,500\nX,1000,900,\nх,1000,900,\nPK1,1000,900,\n+50,,,600"
    )
    heights = {name: point["h"] for name, point in results(job(levelling(journal)))["points"].items()}
    assert heights == {"Рп1": 100, "ПК0": 100.1, "ПК0+50": 100.6, "PK1": 100.4, "ПК1+50": 100.8}


def test_one_line_closes_on_another_whatever_their_order(job):
    spur = section("levelling", name="spur", journal="point,back,fore\nРп1,1000,\nQ,1000,800\nP,,704")
    loop = levelling("point,back,fore\nРп1,1500,\nP,1000,1000\nРп1,,1500")
    assert results(job(spur + loop))["levelling"]["spur"]["misclosure_mm"] == -4


def test_a_second_sight_of_a_known_point_is_a_check(job):
    result = planshet.compute(job(levelling("point,back,fore,side\nРп1,1500,,\nP,1000,1000,\nРп1,,,1507\nQ,,900,")))
    assert "-7 mm" in warnings(result)[0]
    assert result.to_dict()["points"]["Рп1"]["h"] == 100


@pytest.mark.parametrize(
    ("journal", "cause"),
    [("point,back,fore\nРп1,1.500,\nP,,1200", "looks like metres"),
     ("point,back,fore\nРп1,1500,\nP,,1200\nQ,900,\nR,,800", "last foresight was on 'P'"),
     ("point,back,back_red,fore,fore_red\nРп1,1500,6200,,\nP,,,1200,", "red reading on 'P' is missing"),
     ("point,back,fore\nZ,1500,\nP,,1200", "unknown point 'Z'")],
)  # fmt: skip
def test_a_bad_journal_names_its_cause(job, journal, cause):
    (error,) = errors(job(levelling(journal)))
    assert cause in error


def hanging(face_right):
    angles = f"station,target,face,reading\nB,A,L,359 59 50\nB,C,L,89 59 50\nB,A,R,180 00 10\nB,C,R,{face_right}"
    sides = "from,to,distance\nC,B,50"
    return BASE + section("traverse", route=["B", "C"], angles_on="left", backsight="A", angles=angles, sides=sides)


def test_readings_either_side_of_zero(job):
    found = results(job(hanging("270 00 10")))
    assert found["traverses"]["main"]["stations"][0]["angle_deg"] == 90
    assert xyh(found, "C") == (100, -50, None)


def test_half_sets_may_differ_by_a_minute_and_no_more(job):
    assert results(job(hanging("270 01 10")))["ok"]
    found = results(job(hanging("270 01 11")))
    assert not found["ok"]
    assert "differ by 61″, over the limit of 60″" in found["problems"][0]["message"]


def test_a_row_that_no_traverse_uses_is_reported(job):
    result = planshet.compute(job(hanging("270 00 10").replace("C,B,50", "C,B,50\nC,D,70")))
    assert warnings(result) == ["23: no traverse uses this row; check its names against the route"]
