"""Small invented files in each format that is read, for the readers' tests and for fuzzing."""


def gsi(*words, wide=False):
    """A block from (index and information, data) pairs; numbers carry their sign."""
    width = 16 if wide else 8
    spelt = [
        f"{head}{value:+0{width + 1}d}" if isinstance(value, int) else f"{head}+{value:0>{width}}"
        for head, value in words
    ]
    return "*" * wide + " ".join(spelt) + " \r\n"


def gsi_shot(name, hz, v=9000000, sd=50000, *more, unit="3", wide=False):
    return gsi(("110001", name), (f"21.32{unit}", hz), (f"22.32{unit}", v), ("31..00", sd), *more, wide=wide)


def sdr(kind, *fields, width=16):
    """Text is an id, set to the right; numbers are set to the left."""
    ids, numbers = (16, 16) if width == 16 else (4, 10)
    return (
        kind
        + "".join(
            f"{each:>{ids}}" if isinstance(each, str) else f"{'' if each is None else each:<{numbers}}"
            for each in fields
        )
        + "\r\n"
    )


def m5(info, code, name, *values):
    cells = [f"{label:2} {value:>14} {unit:4}" for label, value, unit in values]
    return (
        f"For M5|Adr 00001|{info:3} {code:>11}{name:>16}|"
        + "".join(f"{cell:22}|" for cell in [*cells, "", "", ""][:3])
        + "\r\n"
    )


NIKON_HEAD = "CO,Nikon RAW data format V2.00\nCO,Dist Units: Metres\nCO,Angle Units: DDDMMSS\nCO,Coord Order: NEZ\n"

# The same work in each: from S, A is sighted at 30° and P at 120°, 50 m off. The circle is reset: A 0°, Q 90°.
CASE_19 = {
    "a.gsi": gsi(("410001", "21"), ("42....", "S"), ("43....", 1500))
    + "".join(
        gsi_shot(name, hz * 100000, 9000000, sd, ("87..10", 1500))
        for name, hz, sd in (("A", 30, 0), ("P", 120, 50000), ("A", 0, 0), ("Q", 90, 50000))
    ),
    "a.sdr": "\x02\r\n00NMSDR33 V04-04.02     00-000-00 00:00 111111\r\n"
    + sdr("02TP", "S", None, None, None, 1.5)
    + sdr("03NM", 1.5)
    + sdr("07TP", "S", "A", None, 30.0)
    + sdr("09F1", "S", "P", 50.0, 90.0, 120.0)
    + sdr("07TP", "S", "A", 0.0, 0.0)
    + sdr("09F2", "S", "Q", 50.0, 270.0, 270.0)
    + "\x0300000\r\n",
    "b.sdr": "00NMSDR20 V03-05    00-000-00 00:00 211111\r\n"
    + "".join(
        sdr(*record, width=10)
        for record in (
            ("02TP", "S", 7.0, 8.0, 9.0, 1.5),
            ("03NM", 1.5),
            ("07TP", "S", "A", 50.0, 33.333333),
            ("09F1", "S", "P", 50.0, 100.0, 133.33333),
            ("07TP", "S", "A", 50.0, 0.0),
            ("09F1", "S", "Q", 50.0, 100.0, 100.0),
        )
    ),
    "a.raw": NIKON_HEAD + "ST,S,,A,,1.5,0.0000,30.0000\nSS,P,1.5,50.000,120.0000,90.0000,10:00:00,\n"
    "ST,S,,A,,1.5,,0.0000\n*SS,Q,1.5,9,9,90,10:00:00,\nSS,Q,1.5,50.000,90.0000,90.0000,10:00:00,\n\x1a",
    "a.m5": "".join(
        m5("PI1", "A", "A", ("", "", ""), ("Hz", back, "DMS"))
        + m5("PI1", "S", "S", ("Y", "0.000", "m"), ("X", "0.000", "m"), ("Z", "10.000", "m"))
        + m5("TI", "", "", ("", "", ""), ("Om", "0.0000", "DMS"))
        + m5("TI", "INPUT", "", ("th", "1.500", "m"), ("ih", "1.500", "m"))
        + m5("PI1", "", name, ("SD", "50.000", "m"), ("Hz", ahead, "DMS"), ("V1", "90.0000", "DMS"))
        for back, name, ahead in (("30.0000", "P", "120.0000"), ("0.0000", "Q", "90.0000"))
    ),
}

LEVEL = "".join(
    gsi(*words, wide=True)
    for words in (
        [("410001", "?......2")],
        [("110002", "A"), ("83..58", 10000000)],
        *(
            [("110003", name), ("32...8", 2000000), (f"{index}.08", value)]
            for name, index, value in (
                ("A", 331, 159977),
                ("1", 332, 138073),
                ("1", 336, 138071),
                ("A", 335, 159979),
                ("K", 333, 100000),
                ("1", 331, 109401),
                ("B", 332, 178003),
                ("B", 336, 178005),
                ("1", 335, 109401),
            )
        ),
    )
)

LANDXML = """<?xml version="1.0"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2">
<Units><Imperial linearUnit="foot"/></Units>
<Surfaces><Surface name="EG"><Definition surfType="TIN"><Pnts>
<P id="1">0 0 100</P><P id="2">30 100 110</P><P id="3">0 200 100</P><P id="4">-30 100 110</P><P id="5">90 0 95</P>
</Pnts><Faces><F>1 2 3</F><F>1 4 3</F><F i="1">1 2 5</F></Faces></Definition></Surface></Surfaces>
</LandXML>
"""

CODED = (
    "name;x;y;h;code\n1;0;0;10,5;FENCE1 B\n2;0;20;11;FENCE1 PC/LAMP\n3;5;26;11;FENCE1\n4;12;28;12;FENCE1 PT "
    "E\n5;9;4;12;BLD Ж\n6;9;12;12;BLD\n7;15;12;;BLD C\n"
)

# x is south and y west, so P is at X 300, Y 400 in ours. Its height is 101.010.
GKF = """<?xml version="1.0" ?>
<!DOCTYPE gama-local SYSTEM "gama-local.dtd">
<gama-local><network axes-xy="sw">
<parameters sigma-apr="10" conf-pr="0.95"/>
<points-observations distance-stdev="5 2" direction-stdev="10" angle-stdev="3">
<point id="A" x="0" y="0" z="100" fix="xyz"/>
<point id="B" x="0" y="-400" z="102" fix="xyz"/>
<point id="P" adj="xyz"/>
<obs from="A"><direction to="B" val="0"/><direction to="P" val="359.0334"/><distance to="P" val=" 500.001"/></obs>
<obs><angle from="B" bs="A" fs="P" val="90-00-01"/><distance from="B" to="P" val="300.000"/></obs>
<height-differences><dh from="A" to="P" val="1.000" stdev="9"/><dh from="B" to="P" val="-0.980" dist="0.81"/>
</height-differences>
</points-observations></network></gama-local>
"""
