import pytest

from fuzzing import SEEDS, try_one


@pytest.mark.parametrize("name", SEEDS)
def test_a_spoilt_file_is_taken_or_refused_and_nothing_else(tmp_path, name):
    assert {try_one(name, seed, tmp_path) for seed in range(40)} == {True, False}
