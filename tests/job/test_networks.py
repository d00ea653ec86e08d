import cmath
import math
import random
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from scipy import sparse

import planshet
from planshet.core.network.factor import Factor
from samples import GKF
from support import (
    EXAMPLES,
    JOBS,
    REAL,
    assert_clean,
    errors,
    lines,
    model,
    on,
    pdf_text,
    points,
    results,
    section,
    warnings,
)

PLACES = {"A": 0j, "B": 40 + 900j, "C": 700 + 1000j, "D": 850 + 100j, "E": 400 + 450j}


def known(names, places=PLACES):
    return points([(name, places[name].real, places[name].imag) for name in names], "control", "name,x,y")


def tables(angles="", directions="", distances="", azimuths="", noise=0.0, gons=False, shuffle=False, places=PLACES):
    """Observations of the true places, each named by its points: 'ABC' is the angle at A from B to C."""
    rng = random.Random(1)

    def bearing(a, b):
        return cmath.phase(places[b] - places[a])

    def written(angle):
        degrees = math.degrees(angle + rng.gauss(0, noise / 206265)) % 360
        return f"{degrees / 0.9:.9f}g" if gons else f"{degrees:.9f}°"

    rows = {
        "angles": [
            "station,from,to,angle",
            *(f"{s},{a},{b},{written(bearing(s, b) - bearing(s, a))}" for s, a, b in angles.split()),
        ],
        "directions": [
            "station,target,set,direction",
            *(f"{s},{t},1,{written(bearing(s, t) - ord(s))}" for s, t in directions.split()),
        ],
        "distances": [
            "from,to,distance",
            *(f"{a},{b},{abs(places[a] - places[b]) + rng.gauss(0, noise / 1000):.6f}" for a, b in distances.split()),
        ],
        "azimuths": ["from,to,azimuth", *(f"{a},{b},{written(bearing(a, b))}" for a, b in azimuths.split())],
    }
    return {
        key: "\n".join([head, *(rng.sample(body, len(body)) if shuffle else body)])
        for key, (head, *body) in rows.items()
        if body
    }


def found_places(found):
    return {name: complex(point["x"], point["y"]) for name, point in found["points"].items()}


@pytest.mark.parametrize(
    ("fixed", "observed"),
    [
        ("AB", {"angles": "ABE BAE"}),  # intersection
        ("ABC", {"directions": "EA EB EC"}),  # resection
        ("ABC", {"distances": "EA EB EC"}),
        ("AB", {"directions": "EA EB", "distances": "EA EB"}),  # a free station
        ("AB", {"angles": "CAB CAD DAB DAC"}),  # Hansen's problem
        ("AB", {"angles": "DAC CDB", "distances": "AD DC CB"}),  # a traverse with no bearing
        ("A", {"angles": "DAC", "distances": "AD DC", "azimuths": "DC"}),
        ("AB", {"angles": "ABE", "distances": "BE", "directions": "EA EB"}),
        ("ABC", {"distances": "EA EB EC DE DA DC"}),
    ],
)
def test_approximate_coordinates_are_found(job, fixed, observed):
    found = found_places(results(job(known(fixed) + section("network", **tables(**observed)))))
    assert len(found) > len(fixed) and found == pytest.approx({name: PLACES[name] for name in found}, abs=2e-4)


MIXED = {
    "directions": "EA EB EC ED AB AE AD CB CE CD",
    "angles": "BAE BEC DCE",
    "distances": "AE CE CD AD BC",
    "noise": 3,
}


@pytest.mark.parametrize("fixed", ["AB", ""])
def test_gons_degrees_and_the_order_of_rows_make_no_difference(job, fixed):
    plain, *others = (
        found_places(
            results(
                job((known(fixed) if fixed else "") + section("network", free=not fixed, **tables(**MIXED, **keys)))
            )
        )
        for keys in ({}, {"gons": True}, {"shuffle": True})
    )
    assert all(each == pytest.approx(plain, abs=1.5e-4) for each in others)


def test_a_turned_and_shifted_network_has_the_same_shape_and_accuracy(job):
    moved = {name: at * cmath.rect(1, 2.1) + (5_590_000 + 6_320_000j) for name, at in PLACES.items()}
    here, there = (
        results(
            job(known("AB", places) + section("network", report_sides=[["C", "D"]], **tables(**MIXED, places=places)))
        )["networks"]["main"]
        for places in (PLACES, moved)
    )
    for key in ("length", "sigma_mm", "sigma_bearing_sec"):
        assert there["sides"][0][key] == pytest.approx(here["sides"][0][key], abs=2e-3)
    assert there["points"]["C"]["major_mm"] == pytest.approx(here["points"]["C"]["major_mm"], abs=2e-3)
    assert sum(each["redundancy"] for each in here["observations"]) == pytest.approx(here["redundancy"], abs=2e-3)


def test_the_sparse_inverse_is_the_dense_one():
    design = sparse.random_array((300, 120), density=0.02, random_state=3)
    matrix = (design.T @ design + sparse.eye_array(120)).tocsc()
    rows, columns = np.random.default_rng(1).integers(0, 120, (2, 500))
    assert Factor(matrix).inverse_at(rows, columns) == pytest.approx(
        np.linalg.inv(matrix.toarray())[rows, columns], abs=1e-12
    )


def test_a_blunder_is_named_and_stays_in(job):
    observed = tables(**MIXED)
    head, first, *rest = observed["distances"].split("\n")
    observed["distances"] = "\n".join([head, f"A,E,{float(first[4:]) + 0.2}", *rest])
    found = planshet.compute(path := job(known("AB") + section("network", **observed)))
    network, line = found.to_dict()["networks"]["main"], path.read_text("utf-8").splitlines().index(head) + 2
    assert found.ok and network["suspect"] == "distance A-E" and len(network["observations"]) == 18
    assert warnings(found)[0].startswith(f"{line}: the suspect") and network["sigma_test_passed"] is False
    assert results(job(known("AB") + section("network", **tables(**MIXED))))["networks"]["main"]["suspect"] is None


NODE = points([("A", 100), ("B", 102), ("C", 99)], "control", "name,h")


@pytest.mark.parametrize("order", ["ABC", "CAB", "BCA"])
def test_case_6_three_lines_to_one_node(job, order):
    rises = {"A": 1000, "B": -970, "C": 2000}
    table = "\n".join(["from,to,dh", *(f"{name},N,{rises[name] / 1000}" for name in order)])
    assert results(job(NODE + section("network", heights=table)))["points"]["N"]["h"] == 101.010
    journals = [
        section(
            "levelling",
            name=name,
            adjust="least_squares",
            length_km=1,
            journal=f"point,back,fore,side\n{name},1500,,\nX,{1500 + rises[name]},1500,\ns{name},,,1000\nN,,1500,",
        )
        for name in order
    ]
    found = results(job(NODE + "".join(journals)))
    assert found["ok"] and found["points"]["N"]["h"] == 101.010 and found["points"]["sA"]["h"] == 101.505
    assert [each["correction_mm"] for each in found["levelling"]["B"]["stations"]] == [-10, -10]


def test_traverses_that_meet_at_a_node_are_adjusted_together(job):
    places = PLACES | {"P": 150 + 260j, "Q": 260 + 700j}

    def traverse(name, route, hand, **ties):
        sighted = ties.get("backsight", "") + route + ties.get("foresight", "")
        triples = [
            sighted[i + 1] + (sighted[i] + sighted[i + 2])[:: 1 if hand == "left" else -1]
            for i in range(len(sighted) - 2)
        ]
        made = tables(
            " ".join(triples), distances=" ".join(route[i : i + 2] for i in range(len(route) - 1)), places=places
        )
        angles = "\n".join(",".join(row.split(",")[::3]) for row in made["angles"].split("\n"))
        return section(
            "traverse",
            name=name,
            route=list(route),
            angles_on=hand,
            angles=angles,
            sides=made["distances"],
            adjust="least_squares",
            length_step=0.001,
            **ties,
        )

    text = (
        known("ABCD")
        + traverse("a", "APE", "left", backsight="D")
        + traverse("b", "BQE", "right", backsight="C", foresight="P")
        + traverse("c", "CE", "left", backsight="D")
    )
    found = results(job(text + section("polar", station="E", backsight="A", table="name,angle,distance\nz,0 00,10")))
    assert (
        list(found["networks"]) == ["a + b + c"] and found["networks"]["a + b + c"]["redundancy"] == 5 and found["ok"]
    )
    assert {name: found_places(found)[name] for name in places} == pytest.approx(places, abs=2e-3) and "z" in found[
        "points"
    ]


@pytest.mark.parametrize("name", ["open-traverse", "closed-traverse", "riverside"])
def test_least_squares_stays_near_the_ledger(tmp_path, name):
    for file in (JOBS / name).iterdir():
        text = file.read_text("utf-8").replace("[[traverse]]", '[[traverse]]\nadjust = "least_squares"')
        (tmp_path / file.name).write_text(
            text.replace("[[levelling]]", '[[levelling]]\nadjust = "least_squares"'), "utf-8"
        )
    rigorous, ledger = results(tmp_path / "job.toml"), results(JOBS / name / "job.toml")
    assert rigorous["networks"] and rigorous["points"].keys() == ledger["points"].keys()
    misclosure = max(each["f"] for each in ledger["traverses"].values())
    for key, point in ledger["points"].items():
        assert rigorous["points"][key] == pytest.approx(point, abs=misclosure)


def test_the_field_checks_of_a_triangulation():
    network = results(JOBS / "triangulation" / "job.toml")["networks"]["city"]
    conditions = network["conditions"]
    assert [each["kind"] for each in conditions] == ["triangle"] * 4 + ["horizon", "pole"]  # as many as the redundancy
    assert all(each["ok"] and each["adjusted_sec"] == 0 != each["misclosure_sec"] for each in conditions)
    assert [conditions[0]["limit_sec"], conditions[4]["limit_sec"]] == pytest.approx(
        [2.5 * 0.7 * 3**0.5, 2.5 * 0.7 * 8**0.5], abs=1e-4
    )


def test_a_triangle_over_its_limit(job):
    angles = "station,from,to,angle\nA,P,B,60 00 00\nB,A,P,60 00 00\nP,B,A,60 00 09"
    found = results(job(known("AB") + section("network", angles=angles, sigma={"angle_sec": 2})))
    assert not found["ok"] and "misses by +9.00″, over the limit of 8.66″" in found["problems"][-1]["message"]


@pytest.mark.parametrize("fixed", ["AB", ""])
def test_simulated_errors_agree_with_predicted_ones(job, fixed):
    planned = "\n".join(["name,x,y", *(f"{name},{at.real},{at.imag}" for name, at in PLACES.items())])
    sights = {
        "directions": "station,target\nE,A\nE,B\nE,C\nE,D\nA,B\nA,E\nA,D",
        "distances": "from,to\nA,E\nC,E\nC,D\nB,C\nB,E",
    }
    design = section(
        "network",
        planned=planned,
        free=not fixed,
        sigma={"distance_mm": 2, "distance_ppm": 2},
        simulate={"trials": 200, "seed": 5},
        **sights,
    )
    simulation = results(job((known(fixed) if fixed else "") + design))["networks"]["main"]["simulation"]
    for point in simulation["points"].values():
        assert point["scatter_mm"][:2] == pytest.approx(point["predicted_mm"][:2], rel=3.5 / math.sqrt(400))
    assert simulation["sides"][0]["scatter_mm"] == pytest.approx(
        simulation["sides"][0]["sigma_mm"], rel=3.5 / math.sqrt(400)
    )


LINE = PLACES | {"M": 20 + 450j}
ROUGH = "name,x,y\nE,400,450\nD,850,100\nC,700,1000"


@pytest.mark.parametrize(
    ("fixed", "keys", "message"),
    [
        ("AB", tables("ABE BAE ABD"), "do not fix D"),
        ("AB", tables("ABE BAE ABD EAC", distances="EC") | {"approximate": ROUGH}, "do not fix D:"),
        (
            "",
            tables("ABE BAE AED", distances="AB AE") | {"free": True, "approximate": ROUGH + "\nA,0,0\nB,40,900"},
            "do not fix D:",
        ),
        ("AB", tables("ABE BAE", distances="CD"), "in 2 pieces: no observation joins C, D"),
        ("A", tables("ABE BAE", distances="AB"), "nothing fixes the direction of A, B, E"),
        ("", {"heights": "from,to,dh\nA,B,1"}, "nothing fixes the height"),
        ("AB", tables("ABM BAM", places=LINE), "M is in line with A, B"),
        ("AB", tables(distances="AM BM", places=LINE) | {"approximate": "name,x,y\nM,20,450"}, "do not fix M"),
        ("AB", tables(distances="AE BE"), "E may lie on either side"),
        (
            "AB",
            {"distances": "from,to,distance\nA,E,100\nB,E,100", "approximate": "name,x,y\nE,90,450"},
            "does not converge",
        ),
        ("AB", {"distances": "from,to,distance\nA,A,100"}, "names one point twice"),
        ("AB", tables("ABE BAE") | {"report_sides": [["A", "Z"]]}, "'Z' is not one"),
    ],
)
def test_what_cannot_be_adjusted_is_named(job, fixed, keys, message):
    (error,) = errors(job((known(fixed) if fixed else "") + section("network", **keys)))
    assert message in error


def test_a_gama_file_comes_out_north_and_east(job):
    found = results(job(section("network", file="a.gkf"), {"a.gkf": GKF}))
    assert tuple(found["points"]["P"].values()) == pytest.approx((300, 400, 101.01), abs=2e-3)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("<distance to=", "<s-distance to=", "a.gkf:9: <s-distance> is not supported"),
        ("</height-differences>", "<cov-mat/></height-differences>", "a.gkf:12: <cov-mat> is not supported"),
        ('conf-pr="0.95"', 'latitude="50"', "a.gkf:4: the attribute 'latitude'"),
        ('<point id="P" adj="xyz"/>', "", "point P is observed, but no <point>"),
        (' angle-stdev="3"', "", "a.gkf:10: <angle>: it has no stdev"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(job, right, wrong, message):
    assert message in errors(job(section("network", file="a.gkf"), {"a.gkf": GKF.replace(right, wrong)}))[0]


@pytest.mark.parametrize("path", sorted(REAL.glob("networks/*.gkf")), ids=lambda path: path.stem)
def test_gamas_own_results(path):
    found, gama = results(path), ElementTree.parse(path.with_suffix(".gama.xml"))
    network, is_sw = found["networks"]["main"], "Charamza" in path.name

    def value(tag):
        return float(gama.find(f".//{{*}}{tag}").text)

    assert (network["redundancy"], network["defect"]) == (value("degrees-of-freedom"), value("defect"))
    assert network["sigma_ratio"] == pytest.approx(value("aposteriori") / value("apriori"), abs=1e-4)
    entries, size, band = (
        [float(each.text) for each in gama.findall(".//{*}cov-mat/{*}flt")],
        int(value("dim")),
        int(value("band")),
    )
    variances = iter(entries[sum(min(band + 1, size - earlier) for earlier in range(row))] for row in range(size))
    for point in gama.findall(".//{*}adjusted/{*}point"):
        name, *axes = point
        for axis in axes:
            ours = {"x": "x" if is_sw else "y", "y": "y" if is_sw else "x", "z": "h"}[axis.tag[-1].lower()]
            assert found["points"][name.text][ours] == pytest.approx(float(axis.text) * (-1 if is_sw else 1), abs=2e-4)
            assert network["points"][name.text][f"sigma_{ours}_mm"] == pytest.approx(
                math.sqrt(next(variances)), rel=1e-3, abs=1e-3
            )
    blunders = {"Ghilani21": "angle at D from A to B", "Hoepke_Di": "distance 1087-20"}
    assert found["ok"] and network["suspect"] == blunders.get(path.name[:9], network["suspect"])


@pytest.mark.skipif(not REAL.exists(), reason="other people's files are not part of the project")
def test_a_free_network_straight_from_an_instrument(job):
    found = results(job(section("network", file=str(REAL / "instruments" / "gsi" / "gsi16_network.gsi"))))
    network, places = found["networks"]["main"], found_places(found)
    assert (len(places), network["defect"]) == (22, 4) and max(
        each["major_mm"] for each in network["points"].values()
    ) < 3
    assert abs(places["BP04"] - places["BP03"]) == pytest.approx(29.4613, abs=0.002)


def test_an_instruments_rounds_count_as_one_mean(job):
    text = (EXAMPLES / "instrument" / "job.toml").read_text("utf-8").partition("format = 1\n")[2]
    files = {"survey.raw": (EXAMPLES / "instrument" / "survey.raw").read_bytes()}
    polar, adjusted = (
        results(job(text.replace("[[instrument]]", head), files))["points"]
        for head in ("[[instrument]]", "[[network]]")
    )
    assert all(adjusted[name] == pytest.approx(point, abs=5e-4) for name, point in polar.items())


def test_the_diagram(job, tmp_path):
    space = model(job(known("AB") + section("network", **tables("ABE BAE EAB ABD EAD", noise=2))), formats="dxf,pdf")
    assert_clean(tmp_path / "out")
    drawn = on(space, "LWPOLYLINE", "PS-NETWORK")
    assert (
        sum(each.dxf.linetype != "BYLAYER" for each in drawn) == 3
    )  # D is sighted from A and E, and never occupied; and the key
    assert len([each for each in lines(space, "PS-NETWORK").geoms if each.length > 800]) == 2  # the fixed line
    assert all("Scale of error ellipses" in pdf_text(tmp_path / "out" / name) for name in ("plan.pdf", "report.pdf"))


def test_the_spatial_report(tmp_path):
    planshet.build(JOBS / "spatial-angle" / "job.toml", tmp_path, formats="pdf")
    assert_clean(tmp_path)
    assert "± 44.7″" in pdf_text(tmp_path / "report.pdf") and "In its own plane" in pdf_text(tmp_path / "report.pdf")


def test_three_points_in_a_line_make_no_spatial_angle(job):
    table = "name,direction,vertical,distance\na,10 00,5 00,10\nb,10 00,5 00,20\nc,10 00,5 00,35"
    assert (
        "a, b, c make no triangle, since they lie in one line" in errors(job(section("spatial_angle", table=table)))[0]
    )


def test_a_long_weak_traverse_is_still_adjusted(job):
    count = 400
    angles = "\n".join(
        ["station,from,to,angle", *(f"{n},{n - 1},{n + 1},{180 + 10 * (-1) ** n} 00" for n in range(1, count))]
    )
    sides = "\n".join(["from,to,distance", *(f"{n},{n + 1},100" for n in range(1, count))])
    start = points([("0", 0, 0), ("1", 100, 0)], "control", "name,x,y")
    found = results(job(start + section("network", angles=angles, distances=sides, sigma={"angle_sec": 30})))
    assert found["networks"]["main"]["points"]["400"]["major_mm"] == pytest.approx(67_000, rel=0.02)
