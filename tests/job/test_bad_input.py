import pytest

import planshet
from support import errors, feature, plan, points, section

BASE = points([("A", 0, 0), ("B", 100, 0)], "control")  # lines 2 to 8


def polar(station, backsight, name, **keys):
    return section("polar", station=station, backsight=backsight, table=f"name,angle,distance\n{name},10,10", **keys)


def test_every_problem_comes_at_once_with_its_file_and_line(job):
    text = (
        BASE
        + section("polar", station="A", backsight="B", table="polar.csv")
        + section("intersection", base=["A", "B"], table="name,side,distance_a,distance_b\ni,left,30,40")
        + feature("fence_wood", "A Z")
        + plan(scael=500)
    )
    found = errors(job(text, {"polar.csv": "name,angle,distance\n1,10 00,156.8O\n2,236 74,10\n3,10\n4,10,nan\n"}))
    due = [
        ("job.toml:17", "do not meet (they miss by 30.00 m)"), ("job.toml:21", "unknown point 'Z'"),
        ("job.toml:23", "unknown key 'scael' (did you mean 'scale'?)"), ("polar.csv:2", "the letter 'O'"),
        ("polar.csv:3", "74 minutes"), ("polar.csv:4", "distance is empty"), ("polar.csv:5", "'nan' is not a number"),
    ]  # fmt: skip
    assert len(found) == len(due)
    for error, (place, cause) in zip(found, due, strict=True):
        assert error.startswith(place + ":") and cause in error


def test_a_missing_file_is_named_where_it_is_asked_for(job):
    (error,) = errors(job(section("points", table="piont.csv") + feature("tree", "1"), {"point.csv": "1,2,3"}))
    assert error.startswith("job.toml:3:") and "does not exist (did you mean 'point.csv'?)" in error


def test_a_cycle_is_named(job):
    (error,) = errors(job(BASE + polar("P", "A", "Q") + polar("Q", "A", "P")))
    assert "cycle" in error and "needs P" in error and "needs Q" in error


def test_a_clash_of_names_suggests_a_prefix(job):
    (error,) = errors(job(BASE + polar("A", "B", "B")))
    assert "already used at" in error and "job.toml:7" in error and "prefix" in error
    assert "pB" in planshet.compute(job(BASE + polar("A", "B", "B", prefix="p"))).to_dict()["points"]


def test_a_name_typed_in_the_other_alphabet(job):
    assert "'B' differs from it in case or alphabet" in errors(job(BASE + polar("A", "В", "P")))[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("title = План\n", 2, "straight quotes"),
        ('[[points]]\ntable = "data\\points.csv"\n', 3, "write a path with /"),
        (BASE + "[plan]\ncontour_interval = 0,5\n", 10, "a decimal needs a point"),
        (BASE + "[plan]\nscale = -5\n", 10, "scale must be"),
        (BASE + "[plan]\nmax_edge = nan\n", 10, "max_edge must be"),
        (BASE + '[plan]\npaper = "B5"\n', 10, "choose from A4"),
        (BASE + "[[travers]]\n", 9, "did you mean 'traverse'"),
        ("scale = 500\n" + BASE, 2, "belongs under [plan]"),
        ("x = " + "[" * 5000 + "]" * 5000, 2, "nested more than"),
        ("", 1, "nothing to work out"),
        (BASE + polar("A", "A", "P"), 11, "same place"),
        (BASE + feature("fence_wod", "A B"), 10, "did you mean 'fence_wood'"),
        (BASE + feature("fence_wood", "A A"), 11, "fence_wood A-A: it has only one point"),
        (BASE + feature("tree", "A", width=3), 12, "width does not apply"),
        (
            points([(0, 0), (10, 10), (10, 0), (0, 10)]) + feature("lawn", "1 2 3 4"),
            13,
            "crosses itself at X 5.00, Y 5.00",
        ),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_a_mistake_is_named_at_its_line(job, text, line, cause):
    (error,) = errors(job(text))
    assert error.startswith(f"job.toml:{line}:") and cause in error


def test_a_newer_format_asks_for_a_newer_program(tmp_path):
    (tmp_path / "job.toml").write_text("format = 2\n")
    assert "upgrade Planshet" in errors(tmp_path / "job.toml")[0]


def test_lines_are_found_through_comments_strings_and_nested_tables(job):
    text = BASE + '[[traverse]] # [x]\nname = "a = [1"\nroute = [\n"A", # ]\n"B",\n]\nangles_on = "left"\n'
    text += 'bearing = "0"\nsides = "s.csv"\n[traverse.limit]\n\n"angel" = "0 01"\n'
    assert errors(job(text, {"s.csv": "from,to,distance\nA,B,100"}))[0].startswith("job.toml:20: unknown key 'angel'")
