import io

import docx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image

from viewer.formats.word import read_word, with_pictures
from viewer.messages import Problem


@pytest.fixture(scope="module")
def document():
    made, picture, out = docx.Document(), io.BytesIO(), io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")
    made.add_heading("简介", 2)
    paragraph = made.add_paragraph('<script>x</script> <img src="picture:0">')
    target = made.part.relate_to("javascript:alert(1)", RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    paragraph._p.append(
        parse_xml(f'<w:hyperlink {nsdecls("w", "r")} r:id="{target}"><w:r><w:t>链接</w:t></w:r></w:hyperlink>')
    )
    made.add_picture(picture)
    made.save(out)
    return out.getvalue()


def test_clean_html_with_its_pictures(document):
    html, pictures = read_word(document)
    shown = with_pictures(html, ["/a.jpg"])
    assert shown.startswith("<h3>简介</h3><p>&lt;script&gt;")
    assert ("javascript" in shown, shown.count("<img"), '<img src="/a.jpg" alt>' in shown) == (False, 1, True)
    assert "<img" not in with_pictures(html, [None])
    assert pictures[0].startswith(b"\x89PNG")


def test_a_conversion_has_a_time_limit(document):
    with pytest.raises(Problem, match="too long"):
        read_word(document, most_seconds=0)


@pytest.mark.parametrize(
    ("data", "words"), [(b"{\\rtf1}", "not a Word"), (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged")], ids=["rtf", "doc"]
)
def test_other_files_are_explained(data, words):
    with pytest.raises(Problem, match=words):
        read_word(data)
