"""[[tie_card]]: how to find a survey mark again."""

import re
from typing import Annotated

from pydantic import Field

from ...core.angles import STRAIGHT
from ...core.names import name_key
from ...core.plane import inverse
from ...core.problems import suggestion
from ...core.ties import Tie, TieCard
from ...templates import template
from ..section import Section
from ..steps import Step
from ..survey import Facet, Ref, Survey
from ..tables.cells import clean_text
from ..tables.headings import Layout
from ..tables.table import Row
from ..values import AngleSpec, Name, TableText, Text

_LAYOUT = Layout(("object",), ("distance", "bearing", "point", "sign"), angles=("bearing",))
_MOST_TIES = 8
_TAPE_AGREES_M = 0.1


class TieCardSpec(AngleSpec):
    point: Name
    ties: TableText
    description: Annotated[str, Field(max_length=600)] = ""
    mark: Text = ""


def read(section: Section[TieCardSpec], survey: Survey) -> list[Step]:
    spec, table = section.spec, section.table("ties", _LAYOUT)
    if table is None:
        return []
    if len(table) > _MOST_TIES:
        section.log.error(table.source, f"a card has room for {_MOST_TIES} ties, not {len(table)}; keep the best")
    elif len(table) < 3:
        section.log.warning(table.source, f"point {spec.point!r} needs three ties to be found again; add more")
    taped = [(row, _tie(section, row)) for row in table]

    def run() -> None:
        key, legs = name_key(spec.point), [leg for each in survey.traverses.values() for leg in each.ledger.legs]
        seen = {leg.end: leg.bearing for leg in legs if name_key(leg.start) == key}
        seen |= {leg.start: leg.bearing + STRAIGHT for leg in legs if name_key(leg.end) == key}
        ties = tuple(_to_point(tie, row, spec.point, survey) if row.has("point") else tie for row, tie in taped)
        survey.tie_cards.append(
            TieCard(survey.points[key], ties, tuple(seen.items()), clean_text(spec.description), spec.mark)
        )

    # The card itself waits for every traverse, since any of them may pass through its point.
    needs = [section.position_of(spec.point, "point")]
    needs += [Ref(row.name("point"), Facet.POSITION, row.source) for row in table if row.has("point")]
    return [
        Step(
            f"tie card {spec.point}", section.at(), None if table.bad else lambda: survey.afterwards.append(run), needs
        )
    ]


def _tie(section: Section[TieCardSpec], row: Row) -> Tie:
    called, catalogue = row.name("object"), section.inputs.catalogue
    guessed = (sign for sign, stems in template("tie_objects").items() if re.search(rf"\b({stems})", called.casefold()))
    sign = row.text("sign") or next(guessed, "")
    allowed = ["corner", *(name for name in catalogue.sign_data if catalogue.written(name).get("kind") == "point")]
    if sign and sign not in allowed:
        row.error(f"sign: {sign!r} is no point sign{suggestion(sign, allowed)}; `planshet signs` draws them")
    distance = row.length("distance") if row.has("distance") or not row.has("point") else 0.0
    return Tie(called, distance, row.angle("bearing") if row.has("bearing") else None, sign)


def _to_point(tie: Tie, row: Row, mark: str, survey: Survey) -> Tie:
    """A tie to a surveyed point takes what it lacks from the coordinates."""
    bearing = survey.bearing(mark, row.name("point"), row.source)
    distance = inverse(survey.position(mark), survey.position(row.name("point")))[1]
    if tie.distance and abs(tie.distance - distance) > _TAPE_AGREES_M:
        survey.log.warning(
            row.source, f"the tie is {tie.distance:.2f} m, but the coordinates give {distance:.2f}; check it"
        )
    return Tie(
        tie.object, tie.distance or round(distance, 2), bearing if tie.bearing is None else tie.bearing, tie.sign
    )
