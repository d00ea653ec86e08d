"""Shows what an overlay has done."""

from ..job.cad.overlay import Overlaid
from . import terminal


def show_overlaid(done: Overlaid) -> None:
    if placing := done.placing:
        carry, width = placing.carry, max(5, *(len(name) for name, _ in placing.residuals))
        terminal.say(
            f"Fitted to {len(placing.residuals)} pairs: turn {carry.turn:z.6f}° anticlockwise, scale "
            f"{carry.scale / placing.per_metre:.7f}, shift x {carry.shift.real:z.3f}, y {carry.shift.imag:z.3f}",
            "bold",
        )
        terminal.say(f"  {'point':{width}}  residual, m:  {'x':>8} {'y':>8} {'length':>8}")
        for name, left in placing.residuals:
            terminal.say(f"  {name:{width}}{'':16}{left.real:+z8.3f} {left.imag:+z8.3f} {abs(left):8.3f}")
    counts = [
        f"{count:,} entities {what}" for count, what in ((done.removed, "taken out"), (done.added, "added")) if count
    ]
    terminal.say(f"overlay {done.name!r}: {', '.join(counts) or 'nothing to add'}")
    terminal.show_files(done.files)
