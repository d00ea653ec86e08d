from string import Formatter

import pytest

from planshet.templates import template
from planshet.templates.words import Words
from support import ROOT


@pytest.mark.parametrize("topic", [path.stem for path in (ROOT / "templates" / "captions").glob("*.toml")])
def test_every_caption_has_three_languages_with_the_same_blanks(topic):
    for key, caption in template(f"captions/{topic}").items():
        assert set(caption) == {"uk", "ru", "en"}, key
        assert (
            len({frozenset(field for _, field, *_ in Formatter().parse(t) if field) for t in caption.values()}) == 1
        ), key


def test_metres_take_their_form():
    assert [Words("uk").metres(n) for n in (0.5, 1, 2, 5, 11, 21)] == [
        "0,5 метра", "1 метр", "2 метри", "5 метрів", "11 метрів", "21 метр",
    ]  # fmt: skip
    assert [Words("en").metres(n) for n in (1, 21)] == ["1 metre", "21 metres"]
