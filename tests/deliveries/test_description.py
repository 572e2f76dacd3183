from viewer.deliveries.books import structure
from viewer.deliveries.books.sources import Sources
from viewer.deliveries.description import LABELS
from viewer.formats.cnmarc import read_records
from viewer.formats.pagenames import PageName
from viewer.sample.catalogue import marc_record


def test_every_field_of_the_standard_is_kept():
    fields = {
        "001": "0160000001",
        "010": "a7-0000-0002-3",
        "091": "a11018.12",
        "100": "a20160319d1998    em y0chiy50      ea",
        "101": "achi",
        "200": "a起义史$e调查记录",
        "205": "a修订版",
        "210": "a昆明$c示例出版社$d1998",
        "215": "a4册(1317页)",
        "225": "a地方文献丛书",
        "281": "a图像$b测绘型",
        "282": "a电子",
        "300": "a据抄本整理",
        "307": "a文件格式：TIF;PDF",
        "330": "a摘要。",
        "606": "a农民起义$y云南省$z清代",
        "690": "aK249",
        "701": "a佚名$4著",
        "801": "aCN$b1812",
        "856": "uhttp://books.example/1$9108.ndlc.2.1/T1F23.1",
    }
    record = read_records(marc_record(fields.items())).records[0]
    found = Sources({"book": [{"book_name": "起义史.上册", "barcode": "B1"}]}, record=record).description(
        "01161812_001"
    )
    assert list(found) == list(LABELS)
    assert {name: "|".join(values) for name, values in found.items()} == {
        "title": "起义史.上册",
        "other_titles": "调查记录",
        "contributors": "佚名 著",
        "edition": "修订版",
        "place": "昆明",
        "publisher": "示例出版社",
        "date": "1998",
        "extent": "4册(1317页)",
        "summary": "摘要。",
        "subjects": "农民起义—云南省—清代",
        "class": "K249",
        "period": "清代",
        "region": "云南省",
        "language": "chi",
        "relations": "地方文献丛书",
        "notes": "据抄本整理",
        "audience": "普通用户",
        "content_form": "图像（测绘型）",
        "media_type": "电子",
        "format": "TIF;PDF",
        "isbn": "7-0000-0002-3",
        "book_number": "11018.12",
        "cdoi": "108.ndlc.2.1/T1F23.1",
        "address": "http://books.example/1",
        "submitter": "1812",
        "task_year": "2016",
        "id": "01161812_001",
        "record_id": "0160000001",
        "barcode": "B1",
    }


def test_front_matter_counts_on_from_its_printed_start():
    sources = Sources({"struct": [{"preface1_start_page": "iii", "content_start_page": "５"}]})
    pages = [PageName.parse(name) for name in ("B1", "B2", "C1", "D1", "T7", "T7_01")]
    assert structure.printed_numbers(sources, pages) == ["iii", "iv", "5", None, "7", None]


def test_lost_pages_are_told_from_pages_that_were_not_delivered():
    lost = [{"lost_text_page": str(before), "lostpage_place": "t", "lostpage_num": "2"} for before in (1, 8)]
    pages = [PageName("T", number) for number in (1, 4, 6, 8)]
    assert structure.gaps(Sources({"lostpage": lost}), pages) == [
        ("T", 2, 3, True),
        ("T", 5, 5, False),
        ("T", 7, 7, False),
        ("T", 9, 10, True),
    ]
