"""Opens a client's DXF file, and saves it again with its version, code page, form and settings as they were."""

import codecs
import io
import logging
import re
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf import const
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.tagwriter import TagCollector
from ezdxf.lldxf.types import DXFTag
from ezdxf.sections.headervars import HEADER_VAR_MAP
from ezdxf.tools.codepage import toencoding

from ...core.problems import InputError, Log, Source, listing
from ...drafting.writers.dxf import fixed_metadata, sort_classes
from ..files import read_bytes

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\x00"
_CODE_PAGE = "$DWGCODEPAGE"
_FOLLOW_THE_CONTENT = ("$HANDSEED", "$CMATERIAL")  # of all the header, only these may be brought up to date
_MOST_REPAIRS = 20
_NEW_YEAR_2000 = 2451545.0  # a Julian date


@dataclass(frozen=True)
class DxfFile:
    document: Document
    source: Source
    binary: bool
    line_end: str

    def save(self) -> bytes:
        document: Any = self.document
        before, update = dict(document.header.hdrvars), document.update_all

        def update_but_keep_settings() -> None:
            update()
            sort_classes(document, keep=known)
            for name in before.keys() - _FOLLOW_THE_CONTENT:
                document.header.hdrvars[name] = before[name]

        known, document.update_all = len(document.classes.classes), update_but_keep_settings
        stream = io.BytesIO() if self.binary else io.StringIO(newline=self.line_end)
        with fixed_metadata():
            document.write(stream, "bin" if self.binary else "asc")
        written = stream.getvalue()
        return written if isinstance(written, bytes) else document.encode(written)


def open_dxf(path: Path, asked_at: Source, log: Log, encoding: str | None = None, to_save: bool = False) -> DxfFile:
    """`encoding` overrides the declared code page. Only a file `to_save` has changes of version reported."""
    data, source = read_bytes(path, asked_at), Source(str(path))
    binary = data.startswith(_BINARY)
    _refuse_unsound(data, binary, source)
    version, label = _variable(data, "$ACADVER", binary) or const.DXF12, _variable(data, _CODE_PAGE, binary)
    codec = _codec(data, version, label, encoding, asked_at, source, log)
    with fixed_metadata(), _complaints() as repairs:
        document = _load(data, binary, codec, repairs, source)
    for repair, count in list(Counter(repairs).items())[:_MOST_REPAIRS]:
        log.warning(source, f"repaired on loading: {repair}" + f" ({count} times)" * (count > 1))
    if len(set(repairs)) > _MOST_REPAIRS:
        log.warning(source, f"{len(set(repairs)) - _MOST_REPAIRS} more repairs were made on loading")
    if version < const.DXF2007:
        document.encoding = codec
        if encoding and (number := re.fullmatch(r"cp(\d+)", codec)):
            document.header[_CODE_PAGE] = ("DOS" if int(number[1]) < 874 else "ANSI_") + number[1]
        elif label:
            document.header[_CODE_PAGE] = label
    if to_save:
        document.header["$TDCREATE"] = _creation_date(data, binary)  # loading sets it to the present
        _prepare_to_save(document, version, source, log)
    return DxfFile(document, source, binary, "\r\n" if b"\r\n" in data[:200] else "\n")


def _refuse_unsound(data: bytes, binary: bool, source: Source) -> None:
    if re.match(rb"AC\d\.?\d", data):
        cause = (
            "this is a DWG, which Planshet cannot read; in AutoCAD use Save As, choose a DXF file type, "
            "and give that file"
        )
    elif not data.strip(b" \t\r\n\0\x1a"):
        cause = "the file is empty; save the drawing as DXF again"
    elif not binary and not re.search(rb"(?m)^(?:\xef\xbb\xbf)?\s*0\s*\n\s*SECTION\s*$", data[:100_000]):
        cause = "this is not a DXF file; in your CAD program save the drawing as DXF"
    elif not re.search(rb"\0EOF\0" if binary else rb"\n\s*0\s*\n\s*EOF\b", data[-2000:]) or b"ENTITIES" not in data:
        cause = "the file is cut short, for its end is missing; copy it or save it again"
    else:
        return
    raise InputError.at(source, cause)


def _variable(data: bytes, name: str, binary: bool) -> str:
    between = rb"\0[\x01\x03]\0?([ -~]+)\0" if binary else rb"\s*\n\s*[13]\s*\n([ -~]*)"
    match = re.search(re.escape(name.encode()) + between, data[:200_000])
    return match[1].decode().strip() if match else ""


def _creation_date(data: bytes, binary: bool) -> float:
    pattern = rb"\$TDCREATE\0\(\0?(.{8})\t" if binary else rb"\$TDCREATE\s+40\s+(\d+\.?\d*)"
    match = re.search(pattern, data[:200_000], re.DOTALL)
    return _NEW_YEAR_2000 if match is None else struct.unpack("<d", match[1])[0] if binary else float(match[1])


def _codec(
    data: bytes, version: str, label: str, override: str | None, asked_at: Source, source: Source, log: Log
) -> str:
    if version >= const.DXF2007:
        if override:
            log.note(source, "this version of DXF is always UTF-8, so the encoding given is not used")
        return "utf-8"
    if override:
        try:
            codec = codecs.lookup(re.sub(r"(?i)^(ansi_|dos)?(?=\d+$)", "cp", override)).name
            if "0\nEOF".encode(codec) == b"0\nEOF":
                return codec
        except (LookupError, ValueError):
            pass
        raise InputError.at(asked_at, f"encoding: {override!r} is no code page of DXF; try cp1251, cp866 or utf-8")
    codec = f"cp{dos[1]}" if (dos := re.fullmatch(r"(?i)dos(437|85[0257]|86[013569])", label)) else toencoding(label)
    words = [] if data.startswith(_BINARY) else re.findall(rb"[\x80-\xff]{3,}", data[:20_000_000])
    utf8 = sum(
        re.fullmatch(rb"(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2})+", word) is not None for word in words
    )
    if words and (utf8 > len(words) / 2 or codec in ("cp1250", "cp1252")):
        likely = "utf-8" if utf8 > len(words) / 2 else "cp1251"
        sample = max(words[:50], key=len)[:30]
        log.warning(
            source,
            f"the drawing declares the code page {label or 'ANSI_1252'}, in which its text reads "
            f"{sample.decode(codec, 'replace')!r}; if that should be {sample.decode(likely, 'replace')!r}, "
            f"give the encoding {likely}",
        )
    return codec


@contextmanager
def _complaints() -> Iterator[list[str]]:
    """What ezdxf mends while it loads, it only logs."""
    found: list[str] = []
    handler, logger = logging.Handler(logging.WARNING), logging.getLogger("ezdxf")
    handler.emit = lambda record: found.append(record.getMessage()[:200])
    logger.addHandler(handler)
    try:
        yield found
    finally:
        logger.removeHandler(handler)


def _load(data: bytes, binary: bool, codec: str, repairs: list[str], source: Source) -> Document:
    try:
        if binary:
            return Document.load(_binary_tags(data, codec))
        stream = io.TextIOWrapper(io.BytesIO(data.removeprefix(codecs.BOM_UTF8)), codec, "surrogateescape")
        return Document.read(stream)
    except Exception as error:  # damage shows as any kind of error, wherever ezdxf meets it
        fault = " ".join(str(error).split())[:200] or type(error).__name__
    try:
        document, auditor = recover.read(io.BytesIO(data))
        kinds = re.findall(rb"\n *0\r?\n([A-Z]\w*|3D\w+)", data.partition(b"\nENTITIES")[2].partition(b"\nENDSEC")[0])
        listed = sum(kind not in (b"VERTEX", b"SEQEND", b"ATTRIB") for kind in kinds)
        if not binary and 0 < listed <= len(document.modelspace()) + len(document.active_layout()):
            repairs[:] = [fault, *(fix.message for fix in (*auditor.errors, *auditor.fixes))]
            return document
    except Exception:  # as above
        pass
    line = re.search(r"line:? (\d+)", fault)
    message = (
        f"the drawing is damaged ({fault}), and cannot be read whole; open it in AutoCAD with RECOVER, "
        f"and save it again"
    )
    raise InputError.at(Source(source.file, int(line[1]) if line else None), message)


def _binary_tags(data: bytes, codec: str) -> Iterator[DXFTag]:
    """ezdxf decodes by the declared code page, so any other has to be applied afterwards."""
    declared = (
        "utf-8" if _variable(data, "$ACADVER", True) >= const.DXF2007 else toencoding(_variable(data, _CODE_PAGE, True))
    )
    for tag in binary_tags_loader(data):
        if declared != codec and isinstance(tag.value, str) and not tag.value.isascii():
            tag = DXFTag(tag.code, tag.value.encode(declared, "surrogateescape").decode(codec, "surrogateescape"))
        yield tag


def _prepare_to_save(document: Document, version: str, source: Source, log: Log) -> None:
    entities = document.entitydb.values()
    # Some programs write new kinds of entity under an old version's header, and ezdxf would drop them.
    is_old = document.dxfversion == const.DXF12
    drawn = [entity for block in document.blocks for entity in block] if is_old else []
    if newer := sorted({each.dxftype() for each in drawn if each.MIN_DXF_VERSION_FOR_EXPORT > const.DXF12}):
        document.dxfversion = const.DXF2000
        log.warning(
            source, f"the drawing calls itself R12, which cannot hold its {listing(newer)}; it is saved as R2000"
        )
    elif version != document.dxfversion:
        old, new = (const.acad_release.get(each, each) for each in (version, document.dxfversion))
        log.warning(source, f"DXF {old} cannot be written, so the result is {new}; AutoCAD opens it the same way")
    if version == document.dxfversion:
        _keep_unknown_variables(document.header)
    _keep_flawed_entities(document, source, log)
    if is_old:
        document.header["$HANDLING"] = 1
    last = max(
        (int(entity.dxf.handle, 16) for entity in entities if re.fullmatch("[0-9A-Fa-f]+", entity.dxf.handle)),
        default=0,
    )
    document.entitydb.handles.reset(f"{max(last + 1, int(str(document.entitydb.handles), 16)):X}")


def _keep_unknown_variables(header: Any) -> None:
    """ezdxf writes only the header variables that it knows, which leaves out a drawing's title and author."""
    export, unknown = header.export_dxf, [name for name in header.varnames() if name not in HEADER_VAR_MAP]

    def export_all(writer: Any) -> None:
        def write_str(text: str) -> None:
            for name in unknown if text == "  0\nENDSEC\n" else ():
                writer.write_str(f"  9\n{name}\n{header.hdrvars[name]}")
            writer.write_str(text)

        state = {key: getattr(writer, key) for key in ("dxfversion", "write_handles", "write_tag2")}
        export(SimpleNamespace(write_str=write_str, **state))

    header.export_dxf = export_all
    if len(header.custom_vars) and "$LASTSAVEDBY" not in header:  # they are written after this one
        header["$LASTSAVEDBY"] = ""


def _keep_flawed_entities(document: Document, source: Source, log: Log) -> None:
    """ezdxf leaves out, without a word, what it finds incomplete, such as a leader with no vertices."""
    lost, writer = [], TagCollector(dxfversion=document.dxfversion)
    entities: list[Any] = [entity for block in document.blocks for entity in block]
    for entity in (each for each in entities if not each.preprocess_export(writer)):
        if entity.dxftype() == "MPOLYGON":
            entity.paths.edge_to_polyline_paths(0.001)
        elif entity.dxftype() in ("LEADER", "LWPOLYLINE", "MESH", "MLINE", "MTEXT"):
            entity.preprocess_export = lambda _: True
        else:
            lost.append(f"{entity.dxftype()} {entity.dxf.handle}")
    if lost:
        log.warning(source, f"these entities have no content that can be written, and are left out: {listing(lost)}")
