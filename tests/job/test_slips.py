import pytest

import planshet
from support import JOBS, points, results, section, warnings
from surveys import irregular_traverse, plant_slip, written

ORIGIN = points([("1", 0, 0)], "control", "name,x,y")


def polygon(angles, sides):
    names = [str(n + 1) for n in range(len(sides))]
    route = [*names, "1"]
    return ORIGIN + section(
        "traverse",
        route=route,
        angles_on="right",
        bearing="0 00",
        angles="\n".join(["station,angle", *map(",".join, zip(names, angles, strict=True))]),
        sides="\n".join(
            ["from,to,distance", *(f"{a},{b},{s}" for a, b, s in zip(route, route[1:], sides, strict=False))]
        ),
    )


def test_case_8_transposed_digits_in_a_triangle(job):
    path = job(polygon(["53 07.8", "90 00", "36 52.2"], [90, 102, 150]))
    before, found = path.read_bytes(), planshet.compute(path)
    line = path.read_text().splitlines().index("2,3,102") + 1
    assert not found.ok
    assert found.to_dict()["traverses"]["main"]["suspect"] == "side 2-3"
    assert warnings(found) == [
        f"{line}: the likely slip in traverse 'main' is side 2-3: it runs along the misclosure; "
        "it is 102.00, and 120.00 would close (two digits transposed)"
    ]
    assert path.read_bytes() == before and found.to_dict()["traverses"]["main"]["sides"][1]["distance"] == 102


def test_opposite_sides_of_a_rectangle_cannot_be_told_apart(job):
    found = planshet.compute(job(polygon(["90 00"] * 4, [137.2, 80, 117.2, 80])))
    suspects = found.to_dict()["traverses"]["main"]["suspects"]
    assert {(each["at"], each["closing"], each["cause"]) for each in suspects} == {
        ("1-2", 117.2, "tape"),
        ("3-4", 137.2, "tape"),
    }
    assert "cannot be told apart" in warnings(found)[0]


def test_the_first_suspect_is_nearly_always_the_planted_slip(job):
    right = 0
    for seed in range(120):
        survey = irregular_traverse(seed)
        spoilt = plant_slip(survey, seed)[1]
        right += results(job(survey.job()))["traverses"]["main"]["suspect"] == spoilt
    assert right > 0.95 * 120


def connecting():
    return next(survey for survey in map(irregular_traverse, range(20)) if not survey.closed)


@pytest.mark.parametrize(
    ("spoil", "cause"), [(lambda angle: 360 - angle, "hand"), (lambda angle: angle + 7, "degrees")]
)
def test_an_angle_gets_its_true_value_back(job, spoil, cause):
    survey = connecting()
    true, survey.angles["3"] = survey.angles["3"], spoil(survey.angles["3"])
    first = results(job(survey.job()))["traverses"]["main"]["suspects"][0]
    assert (first["kind"], first["at"], written(first["closing"])) == ("angle", "3", written(true))
    assert first["cause"] in (cause, "digit")


def test_left_angles_taken_for_right(job):
    survey = connecting()
    true, survey.hand = survey.hand, {"left": "right", "right": "left"}[survey.hand]
    assert f'it closes with angles_on = "{true}"' in warnings(planshet.compute(job(survey.job())))[0]


def test_a_mistyped_end_point(job):
    survey = connecting()
    text = survey.job().replace(f"{survey.places[-2].real:.2f}", f"{survey.places[-2].real + 100:.2f}")
    first = results(job(text))["traverses"]["main"]["suspects"][0]
    assert (first["kind"], first["closing"], first["line"]) == ("x", survey.places[-2].real, 7)


def test_two_slips_are_not_blamed_on_one_figure(job):
    survey = connecting()
    survey.angles["2"] += 3
    survey.sides[2] += 40
    found = results(job(survey.job()))
    assert found["traverses"]["main"]["suspect"] is None
    assert any("no single slip" in problem["message"] for problem in found["problems"])


def test_a_sound_traverse_has_no_suspect():
    assert results(JOBS / "closed-traverse" / "job.toml")["traverses"]["main"]["suspects"] == []


@pytest.mark.parametrize(
    ("right", "wrong", "suspect"),
    [
        ("0742,5520", "0472,5520", ("back", "2", 742)),
        ("2084,6866", "2084,6686", ("fore_red", "2", 6866)),
        ("1342,6125", "1442,6125", ("back", "3", 1342)),
    ],
)
def test_a_reading_is_found_by_the_heel_of_the_staff(tmp_path, right, wrong, suspect):
    text = (JOBS / "triangle" / "job.toml").read_text("utf-8").replace(right, wrong)
    (tmp_path / "job.toml").write_text(text, "utf-8")
    (only,) = results(tmp_path / "job.toml")["levelling"]["loop"]["suspects"]
    assert (only["kind"], only["at"], only["closing"]) == suspect
    assert wrong in text.splitlines()[only["line"] - 1]


def test_back_and_fore_exchanged(job):
    journal = "point,back,fore\nA,1200,\nB,2350,0410\nC,0330,1120\nD,1544,2222\nA,,1675"
    sound = points([("A", 100)], "control", "name,h") + section("levelling", journal=journal)
    assert results(job(sound))["ok"]
    swapped = sound.replace("B,2350", "B,1120").replace("0330,1120", "0330,2350")
    assert results(job(swapped))["levelling"]["main"]["suspect"] == "station 2"


def test_of_two_parallel_sides_the_odd_length_is_the_likelier(job):
    assert (
        results(job(polygon(["90 00"] * 4, [60.02, 8.01, 59.98, 79.97])))["traverses"]["main"]["suspect"] == "side 2-3"
    )


@pytest.mark.parametrize(
    ("right", "wrong"), [("241.90", "421.90"), ('angles_on = "right"\nbearing', 'angles_on = "left"\nbearing')]
)
def test_what_a_failed_traverse_spoils_does_not_cost_the_report(tmp_path, right, wrong):
    (tmp_path / "job.toml").write_text(
        (JOBS / "land-use" / "job.toml").read_text("utf-8").replace(right, wrong), "utf-8"
    )
    found = planshet.build(tmp_path, tmp_path / "out", formats="xlsx")
    assert not found.ok and (tmp_path / "out" / "report.xlsx").exists()
    assert any("inherit" in problem.message for problem in found.problems) == (right == "241.90")
