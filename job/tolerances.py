"""Says which limits a traverse or a levelling line exceeds, each with its figure and its limit."""

from ..core.angles import AngleFormat
from ..core.levelling import AdjustedLevelling
from ..core.problems import Log, Source
from ..core.rounding import decimals_of, figure
from ..core.traverse import WorkedTraverse


def check_traverse(name: str, worked: WorkedTraverse, source: Source, log: Log) -> None:
    shown, ledger = worked.angle_format, worked.ledger
    for angle in worked.journal:
        if not angle.ok:
            exact = AngleFormat.showing([angle.spread, angle.limit], shown.notation)
            log.limit(
                angle.half_sets[0].back.source,
                f"station {angle.station}: the half-sets differ by {exact.small(angle.spread, plus=False)}, over the "
                f"limit of {exact.small(angle.limit, plus=False)}; check the readings, or measure the angle again",
            )
    for side in worked.sides:
        if not side.ok:
            taped = side.measured
            log.limit(
                taped.source,
                f"side {taped.start}-{taped.end}: forward {taped.forward:g} and back {taped.back:g} differ by "
                f"1/{side.relative}, over the limit of 1/{side.limit}; check the figures, or tape it again",
            )
    if ledger.angular and not ledger.angular.ok:
        log.limit(
            source,
            f"traverse {name!r}: the angular misclosure {shown.small(ledger.angular.misclosure)} is over the limit "
            f"of {shown.limit(ledger.angular.limit)}; check the angles, and angles_on",
        )
    if ledger.linear and not ledger.linear.ok:
        metres = figure(ledger.linear.f, decimals_of(ledger.traverse.length_step))
        log.limit(
            source,
            f"traverse {name!r}: the linear misclosure {metres} m is 1/{ledger.linear.relative} of its length, "
            f"over the limit of 1/{ledger.linear.limit}; check the sides and the fixed points",
        )


def check_levelling(name: str, levelled: AdjustedLevelling, source: Source, log: Log) -> None:
    limit = levelled.line.station_limit_mm
    for each in levelled.setups:
        if each.difference and not each.ok:
            gap = abs(float(each.difference.discrepancy))
            paired = abs(gap - 100) <= limit and not levelled.line.heel_difference_mm
            cure = "if the two staffs' heels differ, set heel_difference = 100" if paired else "check its four readings"
            log.limit(
                each.setup.back.source,
                f"station {each.setup.label}: the black and red differences disagree by {gap:g} mm, "
                f"over the limit of {limit:g} mm; {cure}",
            )
    if (closure := levelled.closure) and not closure.ok:
        log.limit(
            source,
            f"levelling {name!r}: the misclosure {figure(closure.misclosure, 0, True)} mm is over the limit of "
            f"{closure.printed_limit:g} mm; check the readings and the benchmarks",
        )
