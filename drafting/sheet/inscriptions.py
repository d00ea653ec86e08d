"""What a job has written on its sheets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Inscriptions:
    title: str = ""
    organisation: str = ""
    site: str = ""
    coordinate_system: str = ""
    height_system: str = ""
    method: str = ""
    date: str = ""
    surveyor: str = ""
    drawn_by: str = ""
    checked_by: str = ""
    chief: str = ""
    approved_by: str = ""
    code: str = ""
    stage: str = ""
    out_of_tolerance: bool = False
