"""Puts finished files in place: all of them, or none."""

import errno
import os
import shutil
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

from ..core.problems import InputError, Source

_STAGING = ".planshet-"
_ABANDONED_S = 3600


class NotWritten(InputError):
    """An output is locked or the disk is full, so the same work may succeed later."""


def write_files(folder: Path, files: Mapping[str, bytes], inputs: Sequence[Path] = ()) -> list[Path]:
    """Each file is written whole beside its place, then renamed into it. Raises InputError, with nothing changed."""
    targets = [folder / name for name in files]
    at_fault, made = folder, []
    try:
        refuse_inputs(targets, inputs)
        made = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        _clear_leftovers(folder)
        staging = Path(mkdtemp(prefix=_STAGING, dir=folder))
        replaced: list[Path] = []
        try:
            for at_fault, content in zip(targets, files.values(), strict=True):
                _stage(staging, at_fault, content)
            for at_fault in targets:
                (staging / f"new-{at_fault.name}").replace(at_fault)
                replaced.append(at_fault)
        except BaseException:  # Ctrl-C too
            for target in replaced:
                _restore(staging / f"old-{target.name}", target)
            raise
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    except (OSError, ValueError) as error:
        for path in made:
            with suppress(OSError):
                path.rmdir()
        raise NotWritten.at(Source(str(at_fault)), f"{_cause(error, at_fault)}; nothing was changed") from None
    return targets


def _clear_leftovers(folder: Path) -> None:
    """Of a build that was killed. A recent one may belong to a build that is still running."""
    for path in folder.glob(f"{_STAGING}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_S:
                shutil.rmtree(path)


def refuse_inputs(targets: Sequence[Path], inputs: Sequence[Path]) -> None:
    for target in targets:
        target = target.resolve()  # a path through a folder that is yet to be made may lead back to an input
        if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
            raise InputError.at(
                Source(str(target)), "this is an input, and would be replaced; choose another place with -o"
            )


def _stage(staging: Path, target: Path, content: bytes) -> None:
    # Not through mkstemp: a file opened by name gets the permissions that the user's files usually have.
    with (staging / f"new-{target.name}").open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        target.open("r+b").close()  # on Windows this fails while AutoCAD or Excel holds the file
        try:
            os.link(target, staging / f"old-{target.name}")
        except OSError:
            shutil.copy2(target, staging / f"old-{target.name}")


def _restore(old: Path, target: Path) -> None:
    with suppress(OSError):
        if old.exists():
            old.replace(target)
        else:
            target.unlink()


def _cause(error: Exception, path: Path) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk has no room for it; free some space"
    if code in (errno.EEXIST, errno.ENOTDIR):
        return "a file stands where this folder should be; choose another folder"
    if code == errno.EISDIR or (isinstance(error, PermissionError) and path.is_dir() and path.suffix):
        return "a folder stands where this file should be; move it"
    if isinstance(error, PermissionError):
        return "it cannot be written; if it is open in AutoCAD, Excel or a viewer, close it and try again"
    return f"it cannot be written ({getattr(error, 'strerror', None) or error})"
