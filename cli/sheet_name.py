"""Shows a map sheet's name, its corners and its neighbours."""

from ..core.angles import DEGREE, Angle
from ..core.map_sheets import degrees_text, neighbourhood, scale_text
from ..job.sheet_name import SheetQuery
from . import terminal


def show_sheet(query: SheetQuery) -> None:
    sheet, words = query.sheet, query.words

    def place(latitude: Angle, longitude: Angle) -> str:
        side = words("sheets.west" if longitude < 0 else "sheets.east")
        return f"{degrees_text(latitude)} {words('sheets.north')}, {degrees_text(abs(longitude))} {side}"

    terminal.say(sheet.name, "bold")
    terminal.say(f"{words('sheets.point')}: {place(query.latitude, query.longitude)}; {scale_text(sheet.scale)}")
    terminal.say(f"{words('sheets.chain')}: {' → '.join(each.name for each in sheet.chain)}")
    terminal.say(f"{words('sheets.corners')}:")
    for quadrant in ("NW", "NE", "SE", "SW"):
        corner = place(sheet.north if "N" in quadrant else sheet.south, sheet.west if "W" in quadrant else sheet.east)
        terminal.say(f"  {words(f'ledger.{quadrant}')}  {corner}")
    terminal.say(f"{words('sheets.neighbours')}:")
    names = [[each.name if each else "—" for each in row] for row in neighbourhood(sheet, words.language == "ru")]
    names[1][1] = f"[{sheet.name}]"
    width = max(len(name) for row in names for name in row)
    for row in names:
        terminal.say("  " + "  ".join(name.center(width) for name in row).rstrip())
    if sheet.south >= 60 * DEGREE:
        terminal.say(words("sheets.joined"))
