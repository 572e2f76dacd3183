import pytest
from PIL import Image

from viewer.media.direction import reads_vertically
from viewer.sample.artwork import landscape
from viewer.sample.typesetting import TextPage, draw, wrap

PROSE = "清溪发源于白云山东麓，流经六个村，到渡口村汇入大河，全长二十六里。溪水清浅，石子历历可数。" * 3


@pytest.mark.parametrize("skew", [0, 2])
@pytest.mark.parametrize("vertical", [False, True])
def test_text_decides_among_blanks_and_plates(vertical, skew):
    page = draw(TextPage(wrap(PROSE, 17)[:8]), (620, 874), vertical=vertical).rotate(skew, fillcolor=240)
    assert reads_vertically([Image.new("L", (620, 874), 240), page, landscape((620, 874), 1), page]) is vertical


def test_no_text_means_horizontal():
    assert not reads_vertically([Image.new("L", (620, 874), 240), Image.new("L", (3, 900))])
