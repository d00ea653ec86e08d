"""The bands under a profile, as bands.toml gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

from . import template


@dataclass(frozen=True)
class Band:
    name: str
    kind: str
    caption: str  # keys of captions/profile.toml
    height: float
    groups: tuple[str, ...] = ()  # outermost first


@dataclass(frozen=True)
class Form:
    caption_width: float
    bands: tuple[Band, ...]

    @property
    def height(self) -> float:
        return sum(band.height for band in self.bands)


def band_names(kind: str | None = None) -> list[str]:
    return [name for name, band in template("bands")["band"].items() if kind in (None, band["kind"])]


def band_form(name: str, own: Sequence[tuple[str, float | None]] | None = None) -> Form:
    """A form as it is shipped, or with the job's own bands and heights."""
    data = template("bands")
    form, bands = data["form"][name], []
    groups = {row["band"]: tuple(row.get("groups", ())) for row in form["bands"]}
    usual = {row["band"]: row.get("height") for row in form["bands"]}
    for band, height in own or usual.items():
        entry = data["band"][band]
        bands.append(
            Band(
                band,
                entry["kind"],
                entry.get("caption", band),
                height or usual.get(band) or entry["height"],
                groups.get(band, ()),
            )
        )
    return Form(form["caption_width"], tuple(bands))
