"""A layer is trusted only if it is the page's own text, and is read in the page's order."""

import re

import pymupdf
import pytest

from tests.layers import ROWS, SIZE, TEXT, put, put_column, put_rows, put_scan, write_drawn
from viewer.media import scans
from viewer.media.scans import whole_pdfs

STAMP = "本书由长滩县图书馆数字化 仅供馆内阅览 请勿传播"


@pytest.fixture
def layers(tmp_path):
    def read(*draws):
        file = write_drawn(tmp_path / "书.pdf", *draws)
        pages = whole_pdfs.read_pages(file, range(len(draws)), whole_pdfs.find_stamps(file))
        return [page.layer for page in pages]

    return read


def twice(page):
    put_rows(page)
    put_rows(page, x=41, y=61)


def each_character_twice(page):
    for number, row in enumerate(ROWS):
        for place, character in enumerate(row):
            for aside in (0, 0.8):
                put(page, 40 + place * SIZE + aside, 60 + number * 24, character)


def from_the_bottom(page):
    for number, row in reversed(list(enumerate(ROWS))):
        put(page, 40, 60 + number * 24, row)


def with_pinyin(page):
    for number, row in enumerate(ROWS):
        for place, character in enumerate(row):
            page.insert_text((41 + place * SIZE, 45 + number * 32), "cháng", fontsize=5)
            put(page, 40 + place * SIZE, 60 + number * 32, character)


def in_columns(page):
    for number, row in enumerate(ROWS):
        put_column(page, 360 - number * 24, 60, row)


def on_its_side(page):
    for number, row in enumerate(ROWS):
        put(page, 60 + number * 24, 500, row, rotate=90)


def with_font(page, name, data):
    put(page, 0, 0, " ")
    font = f"<</Type/Font/Subtype/TrueType/BaseFont/{name}/Encoding/WinAnsiEncoding>>"
    resources = int(page.parent.xref_get_key(page.xref, "Resources")[1].split()[0])
    page.parent.xref_set_key(resources, "Font", f"<</Odd {font}>>")
    rows = " ".join(f"<{row.hex()}> Tj 0 -24 Td" for row in data)
    page.parent.update_stream(page.get_contents()[0], f"BT /Odd 16 Tf 40 535 Td {rows} ET".encode())


def in_gbk(page, name="#CB#CE#CC#E5"):
    with_font(page, name, [row.encode("gbk") for row in ROWS])


def in_arial(page):
    in_gbk(page, "Arial")


@pytest.mark.parametrize(
    "draw",
    [put_rows, twice, each_character_twice, from_the_bottom, with_pinyin, in_columns, on_its_side, in_gbk, in_arial],
)
def test_the_text_is_the_same_however_it_was_drawn(layers, draw):
    [layer] = layers(draw)
    assert (layer.text, layer.is_in_columns) == (TEXT, draw is in_columns)


def test_a_font_named_in_gbk_is_drawn_as_chinese(tmp_path):
    mended, right = (scans.render(write_drawn(tmp_path / "书.pdf", draw), "cover") for draw in (in_gbk, put_rows))
    inked = [picture.convert("L").point(lambda grey: grey < 128).getbbox() for picture in (mended, right)]
    assert inked[0] == pytest.approx(inked[1], abs=3)


def test_characters_that_are_printed_twice_stay_two(layers):
    assert layers(lambda page: put(page, 40, 60, "家家户户年年岁岁"))[0].text == "家家户户年年岁岁"


def test_a_font_that_maps_to_signs_gives_no_text(layers):
    signs = [bytes(range(33 + start, 45 + start)) for start in (0, 12, 24)]
    assert layers(lambda page: with_font(page, "Arial", signs))[0].text is None


def test_english_is_text(layers):
    words = "The village lies thirty li to the west of the county town, by the river."
    assert layers(lambda page: page.insert_text((20, 60), words, fontsize=9))[0].text == words


def test_two_columns_are_read_one_after_the_other_below_their_heading(layers):
    left = [f"{row[:5]}，{row[6:]}" for row in ROWS + ROWS[:1]]
    right = [row[::-1] for row in left]

    def draw(page):
        put(page, 100, 30, "第一章山川与物产及其风俗")
        for number, pair in enumerate(zip(left, right, strict=True)):
            for x, row in zip((6, 226), pair, strict=True):
                put(page, x, 60 + number * 24, row)

    assert layers(draw)[0].text.split("\n\n") == ["第一章山川与物产及其风俗", "\n".join(left), "\n".join(right)]


def test_a_notes_two_small_columns_are_read_within_their_column(layers):
    def draw(page):
        put_column(page, 360, 60, "长滩村在县西")
        put_column(page, 360, 152, "今属东乡", 8)
        put_column(page, 368, 152, "旧名沙洲", 8)
        put_column(page, 360, 194, "村民种茶")
        put_column(page, 336, 60, "村口石门之外有一座风雨桥")

    assert layers(draw)[0].text.split() == [
        "长滩村在县西",
        "旧名沙洲",
        "今属东乡",
        "村民种茶",
        "村口石门之外有一座风雨桥",
    ]


def test_a_running_head_and_a_paragraph_stand_apart(layers):
    def draw(page):
        put(page, 40, 30, "长滩村志", 9)
        put_rows(page, [ROWS[0], "旧属东乡。"])
        put(page, 72, 108, ROWS[1][:9])
        put(page, 40, 132, ROWS[2][:11])

    assert layers(draw)[0].text == f"长滩村志\n\n{ROWS[0]}\n旧属东乡。\n\n{ROWS[1][:9]}\n{ROWS[2][:11]}"


def test_a_stamp_is_not_a_pages_text_with_words_beside_it_or_without(layers):
    def stamped(page):
        put_scan(page)
        put(page, 20, 580, f"{STAMP} 第{page.number}页", 9)
        if page.number == 1:
            put_rows(page)

    found = layers(*[stamped] * 4)
    assert [(layer.text, layer.is_only_a_stamp) for layer in found] == [("", True), (TEXT, False), *[("", True)] * 2]


def test_bookmarks_in_gbk_and_radicals_are_mended_and_french_is_left(tmp_path):
    titles = ["第一章 山川".encode("gbk").decode("latin-1"), "⻓滩⻄⺠", "Été à Genève"]
    with pymupdf.open(write_drawn(tmp_path / "书.pdf", put_rows)) as document:
        document.set_toc([[1, title, 1] for title in titles])
        document.saveIncr()
    outline = whole_pdfs.read_header(tmp_path / "书.pdf").outline
    assert [title for _, title, _ in outline] == ["第一章 山川", "长滩西民", "Été à Genève"]


def with_a_head(*rows, top=80):
    """The page number beside its head sends it the long way, by its characters."""

    def draw(page):
        put(page, 40, 30, "志", 8)
        put(page, 350, 30, "页", 8)
        for number, row in enumerate(rows):
            x = 20
            for part in re.findall("[ -~]+|[^ -~]+", row):
                font = pymupdf.Font("tiro" if part.isascii() else "cjk")
                writer = pymupdf.TextWriter(page.rect)
                x = writer.append((x, top + number * 18), part, font=font, fontsize=10)[1].x
                writer.write_text(page)

    return draw


@pytest.mark.parametrize(
    "rows",
    [
        ["被告人王××与李××因宅基地发生纠纷", "建置沿革··········"],
        ["公路全长125km，路宽12m，桥长340m，", "1985年建成，占地260hm2，架设110kV线路35km。"],
        ["土壤含有SiO2和Al2O3较多，另含Fe2O3、CaCO3", "及少量的P2O5、K2O，施肥以NH4HCO3为主。"],
        ["太阳 tʰa³³ iaŋ²¹", "打雷 tã⁵³ lɛ²¹", "下雨 ɦo²¹ y⁵³"],
        ["鱅鰫鰬魠，禺禺魼鰨，揵鰭掉尾。", "鴻鷫鵠鴇，駕鵝屬玉，鵁鶄旋目。", "巃嵸崔巍，嶄巖嵾嵳，巀嶭崛崎。"],
    ],
    ids=["signs", "units", "formulas", "phonetics", "rare characters"],
)
def test_sound_text_that_looks_odd_is_kept_whole(layers, rows):
    assert "".join(layers(with_a_head(*rows))[0].text.split()) == "志页" + "".join("".join(rows).split())


def test_a_refrain_and_a_line_that_differs_only_in_its_figures_are_no_stamp(layers):
    pages = [
        [ROWS[n], f"全村共有{210 + n}户，耕地{1200 + n}亩，山林很多。", "南无阿弥陀佛，南无观世音菩萨。"]
        for n in range(3)
    ]
    found = layers(*(with_a_head(*rows) for rows in pages))
    assert [layer.text.split()[2:] for layer in found] == pages


def test_a_table_that_is_drawn_row_by_row_is_read_so(layers):
    rows = [(f"一九五{year}年十月一日", ROWS[n]) for n, year in enumerate("二五八")]

    def draw(page):
        for number, row in enumerate(rows):
            for x, cell in zip((6, 200), row, strict=True):
                put(page, x, 60 + number * 24, cell)

    assert layers(draw)[0].text.split() == [cell for row in rows for cell in row]
