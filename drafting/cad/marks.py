"""The mark that tells what an overlay has added, and the taking out of what bears it.

This is a stored format, which every later release must read. Under the application name PLANSHET:

    on an entity of the model      1070 format (1), 1000 the overlay's name, percent-encoded, 1071 a serial number
    on a layer, style, linetype    1070 format (1), 1000 what it was made from
    or a block's BLOCK entity

CAD copies a mark with its entity. Of those with one serial number the oldest is ours, and the rest are the user's.
"""

import zlib
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import quote, unquote

from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFEntity

APPLICATION = "PLANSHET"
FORMAT = 1


def _mark_of(entity: Any) -> dict[int, Any]:
    return dict(entity.get_xdata(APPLICATION)[::-1]) if entity.xdata and entity.has_xdata(APPLICATION) else {}


def _set_mark(entity: Any, *tags: tuple[int, Any]) -> None:
    if APPLICATION not in entity.doc.appids:
        entity.doc.appids.add(APPLICATION)
    entity.set_xdata(APPLICATION, [(1070, FORMAT), *tags])


def fitting_name(name: str) -> str:
    """A name whose encoded form fits in a mark, which holds 255 characters."""
    return name if len(quote(name)) <= 240 else f"{name[-18:]}~{zlib.crc32(name.encode()):08x}"


def mark_entities(entities: Iterable[DXFEntity], name: str) -> None:
    encoded = quote(name, safe=" /")
    for serial, entity in enumerate(entities):
        _set_mark(entity, (1000, encoded), (1071, serial))


def mark_resource(resource: Any, recipe: str = "") -> None:
    _set_mark(resource, (1000, recipe or "-"))


def recipe_of(resource: Any) -> str | None:
    """None for a resource that is not ours."""
    return _mark_of(resource).get(1000)


def overlays(document: Document) -> dict[str, list[DXFEntity]]:
    """The marked entities of the model, by their overlay's name."""
    found: dict[str, list[DXFEntity]] = {}
    for entity in document.modelspace():
        if entity.xdata and 1071 in (mark := _mark_of(entity)):
            found.setdefault(unquote(mark.get(1000, "")), []).append(entity)
    return found


def take_out(document: Document, marked: list[DXFEntity]) -> int:
    """Deletes one overlay's entities, and returns how many. The user's copies of them stay, and lose the mark."""
    serials = set()
    for entity in sorted(marked, key=lambda entity: int(entity.dxf.handle, 16)):
        if (serial := _mark_of(entity)[1071]) in serials:
            entity.discard_xdata(APPLICATION)
        else:
            serials.add(serial)
            document.entitydb.delete_entity(entity)
    document.modelspace().purge()
    return len(serials)


def _names_in_use(document: Document, skipped: set[str]) -> Iterator[tuple[str, str]]:
    spaces = (block for block in document.blocks if block.name.upper() not in skipped)
    for entity in (*(entity for block in spaces for entity in block), *document.layers):
        for part in (entity, *getattr(entity, "attribs", ())):
            attributes = vars(part.dxf)
            yield from ((key, attributes[key]) for key in ("layer", "style", "linetype") if key in attributes)
        if entity.dxftype() == "INSERT":
            yield "block", entity.dxf.name
    for key, variable in (("layer", "$CLAYER"), ("style", "$TEXTSTYLE"), ("linetype", "$CELTYPE")):
        yield key, document.header.get(variable, "")
    yield from (("style", each.dxf.get("dimtxsty", "")) for each in document.dimstyles)


def purge(document: Document) -> None:
    """Removes those of our blocks, layers, styles and linetypes that nothing uses any more."""
    ours = {block.name.upper() for block in document.blocks if recipe_of(block.block)}
    used = {(key, str(name).upper()) for key, name in set(_names_in_use(document, ours))}
    for name in sorted(ours):
        if ("block", name) not in used:
            document.blocks.delete_block(name, safe=False)
        else:
            used |= {
                (key, entity.dxf.get(key, "").upper())
                for entity in document.blocks[name]
                for key in ("layer", "style", "linetype")
                if entity.dxf.is_supported(key)
            }
    tables: dict[str, Any] = {"layer": document.layers, "style": document.styles, "linetype": document.linetypes}
    for key, table in tables.items():
        for name in [each.dxf.name for each in table if recipe_of(each) and (key, each.dxf.name.upper()) not in used]:
            table.remove(name)
