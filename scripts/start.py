"""Installs Planshet into .venv in this checkout, then builds the demo or runs the tests. Needs only Python 3.11."""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {"demo": (".", ["planshet", "demo"]), "test": (".[test]", ["pytest", "-q", "-n", "auto"])}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS)
    arguments, rest = parser.parse_known_args()
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is the first thing that an old Python runs
        parser.exit(2, "Planshet needs Python 3.11 or later.\n")
    requirement, command = TASKS[arguments.task]
    if not PYTHON.exists():
        venv.create(ROOT / ".venv", with_pip=True)
    print("Installing into .venv; the first time, this takes a minute or two.", flush=True)
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", requirement]
    return subprocess.call(install, cwd=ROOT) or subprocess.call([PYTHON, "-m", *command, *rest], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
