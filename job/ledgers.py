"""The ledgers that a job has, in the order in which they are handed in."""

from dataclasses import replace

from ..drafting.ledgers.areas import area_ledgers
from ..drafting.ledgers.ledger import Ledger
from ..drafting.ledgers.levelling import levelling_ledger
from ..drafting.ledgers.network import network_ledgers
from ..drafting.ledgers.points import catalogue_ledger, tacheometry_ledger
from ..drafting.ledgers.route import cartogram_ledger, route_ledgers
from ..drafting.ledgers.spatial import spatial_ledgers
from ..drafting.ledgers.traverse import journal_ledgers, traverse_ledgers
from ..templates.words import Words
from .solution import Solution


def job_ledgers(solution: Solution) -> list[Ledger]:
    survey, words = solution.survey, Words(solution.job.head.language)
    catalogue = catalogue_ledger(list(survey.points.values()), survey.stations, words)
    return checks_of(solution) + [catalogue] * bool(catalogue.rows)


def checks_of(solution: Solution) -> list[Ledger]:
    """All but the catalogue of coordinates, which checks nothing and may be long."""
    survey, words = solution.survey, Words(solution.job.head.language)
    ledgers = [
        ledger
        for name, worked in survey.traverses.items()
        for ledger in traverse_ledgers(name, worked, survey.suspects.get(name, ()), words)
    ]
    ledgers += [
        levelling_ledger(name, levelled, survey.reading_suspects.get(name, ()), words)
        for name, levelled in survey.levellings.items()
    ]
    ledgers += [
        ledger for name, worked in survey.joint_traverses.items() for ledger in journal_ledgers(name, worked, words)
    ]
    ledgers += [
        ledger
        for name, each in survey.networks.items()
        for ledger in network_ledgers(each, name in survey.in_gons, words)
    ]
    ledgers += [ledger for triangle in survey.spatial_angles.values() for ledger in spatial_ledgers(triangle, words)]
    ledgers += [tacheometry_ledger(journal, words) for journal in survey.stations]
    ledgers += [ledger for profile in survey.profiles.values() for ledger in route_ledgers(profile, words)]
    ledgers += [cartogram_ledger(survey.cartogram, words)] if survey.cartogram else []
    ledgers += area_ledgers(list(survey.areas.values()), survey.land_tables, words)
    if {*survey.traverses, *survey.levellings, *survey.networks, *survey.profiles} == {
        "main"
    }:  # the default says nothing
        ledgers = [replace(ledger, title=ledger.title.removesuffix(": main")) for ledger in ledgers]
    return [ledger for ledger in ledgers if ledger.rows]
