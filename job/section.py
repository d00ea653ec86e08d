"""One section of a job file: its checked keys, their lines, and the tables that they name."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..core.angles import AngleUnit
from ..core.problems import InputError, Log, Source
from ..symbols.signs import Catalogue
from .survey import Facet, Ref
from .tables.headings import Layout
from .tables.reader import Content, load, read_table
from .tables.table import Table
from .toml_file import Key, TomlFile
from .values import Spec

S = TypeVar("S", bound=Spec, covariant=True)


@dataclass
class Inputs:
    """The files of one job."""

    toml: TomlFile
    folder: Path
    log: Log
    catalogue: Catalogue
    paths: list[Path] = field(default_factory=list)  # every file read: no output may replace one
    understood: dict[str, str] = field(default_factory=dict)  # how each was read

    def raw_sections(self, kind: str) -> list[dict[str, Any]]:
        """The sections of a kind as they are written, whether or not they could be read."""
        data = self.toml.data.get(kind, [])
        return [each for each in (data if isinstance(data, list) else [data]) if isinstance(each, dict)]


@dataclass(frozen=True)
class Section(Generic[S]):
    spec: S
    key: Key
    inputs: Inputs
    angle_unit: AngleUnit | None = None

    @property
    def log(self) -> Log:
        return self.inputs.log

    def at(self, *key: str | int) -> Source:
        return self.inputs.toml.source(self.key + key)

    def position_of(self, name: str, *key: str | int) -> Ref:
        return Ref(name, Facet.POSITION, self.at(*key))

    def content(self, key: str) -> Content:
        """What a key holds or names. Raises InputError."""
        reference, toml = getattr(self.spec, key), self.inputs.toml
        inline = "\n" in reference and (*self.key, key) in toml.text_lines
        start = Source(toml.name, toml.text_lines[(*self.key, key)]) if inline else self.at(key)
        content = load(reference, self.inputs.folder, start)
        if content.path:
            self.inputs.paths.append(content.path)
        return content

    def table(self, key: str, layout: Layout, letters: str | None = None) -> Table | None:
        """The table that a key holds or names; None, with the cause logged, when it cannot be read at all."""
        try:
            return self.table_from(self.content(key), layout, letters)
        except InputError as error:
            self.log.extend(error.problems)
            return None

    def table_from(self, content: Content, layout: Layout, letters: str | None = None) -> Table:
        table, understood = read_table(content, layout, self.log, letters)
        table.angle_unit = self.angle_unit
        if content.path:
            self.inputs.understood[table.file] = understood
        return table
