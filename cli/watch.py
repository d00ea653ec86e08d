"""`build --watch`: builds again, in this process, whenever a file that the last build read is saved."""

import time
from collections.abc import Callable
from pathlib import Path

from ..core.problems import InputError
from ..job.files import Stamp, asked_for, stamp_of
from ..job.outputs import NotWritten
from . import terminal

_POLL_S = 0.2
_RETRY_S = 1.5  # for an output that a viewer holds
_MISSING_S = 3.0  # Excel saves by renaming, so for a moment its file is not there


def watch(build: Callable[[], object]) -> None:
    """Until Ctrl-C. Files are polled, which works alike on every system and on network drives."""
    said = None
    while True:
        read: dict[Path, Stamp] = {}
        token, failure = asked_for.set(read), None
        try:
            build()
        except Exception as error:  # whatever went wrong, the next save may mend it
            failure = error
        finally:
            asked_for.reset(token)
        is_repeat = failure is not None and str(failure) == said
        if failure is not None and not is_repeat:
            terminal.show_problems(failure.problems) if isinstance(failure, InputError) else terminal.show_fault(
                failure
            )
            terminal.say("The last good sheets are kept.")
        if not is_repeat:
            terminal.say(f"{time.strftime('%H:%M:%S')} Watching for changes; Ctrl-C stops.", "dim")
        said = None if failure is None else str(failure)
        _wait_for_change(read, _RETRY_S if isinstance(failure, NotWritten) else float("inf"))


def _wait_for_change(read: dict[Path, Stamp], longest: float) -> None:
    """Returns once the files have changed and then kept still."""
    started, last, since = time.monotonic(), read, 0.0
    while time.monotonic() - started < longest:
        time.sleep(_POLL_S)
        now = {path: stamp_of(path) for path in read}
        if now != last:
            last, since = now, time.monotonic()
        elif now != read:
            has_gone = any(stamp is None and read[path] is not None for path, stamp in now.items())
            if not has_gone or time.monotonic() - since > _MISSING_S:
                return
