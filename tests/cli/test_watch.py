import json
import os
import queue
import signal
import subprocess
import sys
import threading

import pytest

from planshet.cli import terminal, watch
from planshet.core.problems import Source
from planshet.core.progress import stage
from planshet.job.outputs import NotWritten


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C is sent as a POSIX signal")
def test_watch_rebuilds_keeps_the_last_good_sheets_and_survives_excel(job, tmp_path):
    path, table = job('[[points]]\ntable = "a.csv"\n', {"a.csv": "name,x,y\nA,1,2\nB,30,40\n"}), tmp_path / "a.csv"
    command = [
        sys.executable,
        "-u",
        "-m",
        "planshet",
        "build",
        path,
        "-o",
        tmp_path / "out",
        "--formats",
        "dxf",
        "--watch",
    ]
    process, lines = (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"),
        queue.Queue(),
    )
    threading.Thread(target=lambda: [*map(lines.put, process.stdout)], daemon=True).start()

    def next_build():
        said = "".join(iter(lambda: "" if "Watching" in (line := lines.get(timeout=120)) else line, ""))
        return said, json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["points"]["A"]["x"]

    try:
        assert next_build()[1] == 1
        table.write_text("name,x,y\nA,1O,2\nB,30,40\n")
        said, x = next_build()
        assert "a.csv:2:" in said and x == 1
        (tmp_path / "F3A1.tmp").write_text("name,x,y\nA,10,2\nB,30,40\n")
        table.rename(tmp_path / "old.tmp")
        (tmp_path / "F3A1.tmp").rename(table)
        assert next_build()[1] == 10
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
    finally:
        process.kill()


def test_a_locked_output_is_tried_again_and_reported_once(monkeypatch, capsys):
    monkeypatch.setattr(watch, "_RETRY_S", 0)
    outcomes = [NotWritten.at(Source("plan.pdf"), "it is open")] * 3 + [KeyboardInterrupt()]

    def build():
        raise outcomes.pop(0)

    with pytest.raises(KeyboardInterrupt):
        watch.watch(build)
    assert capsys.readouterr().err.count("it is open") == 1


def test_long_work_shows_its_stage_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_PATIENCE_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    said = ""
    with terminal.progress():
        stage("triangulating")
        for _ in range(600):
            if "triangulating" in (said := said + capsys.readouterr().err):
                break
            threading.Event().wait(0.1)
    assert "triangulating" in said
