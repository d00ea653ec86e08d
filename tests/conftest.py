import pytest
from hypothesis import HealthCheck, settings

import planshet
from support import JOBS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def job(tmp_path):
    """Writes a job from its sections, with any files beside it, and returns its path."""

    def write(sections, files=None):
        for name, content in (files or {}).items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        path = tmp_path / "job.toml"
        path.write_text("format = 1\n" + sections, "utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def riverside(tmp_path_factory):
    folder = tmp_path_factory.mktemp("riverside")
    planshet.build(JOBS / "riverside" / "job.toml", folder)
    return folder
