"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Input = Annotated[
    Path,
    typer.Argument(
        metavar="INPUT", help="A job file; or a point list, instrument file or network.", show_default=False
    ),
]
Folder = Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The folder to write in.")]
Out = Annotated[Path | None, typer.Option("--out", "-o", metavar="DIR", help="By default outputs/<job's name>.")]
OutFile = Annotated[Path, typer.Option("--out", "-o", metavar="OUT.dxf", help="The copy to write.")]
Drawing = Annotated[Path, typer.Argument(metavar="DRAWING.dxf", help="It is never changed.", show_default=False)]
Encoding = Annotated[str | None, typer.Option(metavar="cp1251|…", help="In place of the drawing's declared code page.")]
Lang = Annotated[str | None, typer.Option(metavar="uk|ru|en", help="The language of sheets and ledgers.")]
Formats = Annotated[str, typer.Option(metavar="LIST", help="From dxf, pdf (with both reports), png, xlsx, landxml.")]
Scale = Annotated[str | None, typer.Option(metavar="N", help="The plan's scale, as 500 or 1:500.")]
Paper = Annotated[str | None, typer.Option(metavar="A4…A0", help="A larger site is split into sheets.")]
Interval = Annotated[str | None, typer.Option(metavar="M", help="The contour interval in metres.")]
Columns = Annotated[str | None, typer.Option(metavar="PNEZD", help="The order of a bare point list's columns.")]
Units = Annotated[str | None, typer.Option(metavar="m|ft|us-ft", help="The units of a bare point list.")]
Codes = Annotated[str | None, typer.Option(metavar="FILE", help="A table of field codes for a bare file.")]
Breaklines = Annotated[str | None, typer.Option(metavar="FILE", help="Breaklines for a bare point list.")]
Force = Annotated[bool, typer.Option("--force", help="Draw even when a limit is exceeded, with a stamp.")]
