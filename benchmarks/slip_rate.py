"""How often the slip finder's first suspect is the figure that was spoilt. docs/coursework.md gives the method."""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import planshet

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from surveys import SLIPS, irregular_traverse, plant_slip

TRAVERSES = 1000


def main() -> None:
    planted, first, named = Counter(), Counter(), Counter()
    with TemporaryDirectory() as folder:
        path = Path(folder) / "job.toml"
        for seed in range(TRAVERSES):
            survey = irregular_traverse(seed)
            kind, spoilt = plant_slip(survey, seed)
            path.write_text("format = 1\n" + survey.job(), "utf-8")
            found = planshet.compute(path).to_dict()["traverses"]["main"]
            for key in (kind, "all"):
                planted[key] += 1
                first[key] += found["suspect"] == spoilt
                named[key] += spoilt in [f"{each['kind']} {each['at']}" for each in found["suspects"]]
    print(f"{'slip':12}{'planted':>9}{'first':>9}{'named':>9}")
    for kind in (*SLIPS, "all"):
        print(f"{kind:12}{planted[kind]:9}{first[kind] / planted[kind]:9.1%}{named[kind] / planted[kind]:9.1%}")


if __name__ == "__main__":
    main()
