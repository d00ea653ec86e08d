"""Redraws outputs/gallery/ from the demo. Run it with the project's Python."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pypdfium2 as pdfium

GALLERY = Path(__file__).resolve().parent.parent / "outputs" / "gallery"
WIDTH_PX = 2000
# Picture: the demo's file, and its page.
PICTURES = {
    "riverside": ("riverside/plan.pdf", 0),
    "town": ("town/plan.pdf", 0),
    "traverse": ("traverse/plan.pdf", 0),
    "profile": ("route/profile-route.pdf", 0),
    "road-profile": ("road/profile-road.pdf", 0),
    "sections": ("road/sections-road.pdf", 0),
    "cartogram": ("grid/cartogram.pdf", 0),
    "ledger": ("land/report.pdf", 1),
    "land": ("land/plan.pdf", 0),
    "network": ("network/plan.pdf", 0),
    "overlay": ("overlay/with-survey-preview.pdf", 0),
    "signs": ("signs/signs.pdf", 0),
}


def main() -> None:
    with TemporaryDirectory() as folder:
        for command in (["demo", "-o", folder], ["signs", "-o", f"{folder}/signs"]):
            subprocess.run([sys.executable, "-m", "planshet", *command], check=True, stdout=subprocess.DEVNULL)
        for name, (file, number) in PICTURES.items():
            page = pdfium.PdfDocument((Path(folder) / file).read_bytes())[number]
            picture = page.render(scale=WIDTH_PX / max(page.get_size())).to_pil()
            picture.quantize(128).save(GALLERY / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
