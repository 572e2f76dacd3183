import datetime

import pytest

from viewer.collection.citation import citation
from viewer.collection.models import Book


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            {
                "title": "古文观止.上册",
                "author": "(清)吴楚材，(清)吴调侯编",
                "publisher": "示例古籍出版社",
                "date": "1998.10",
                "year": 1998,
                "description": {"place": ["永州"], "edition": ["第2版"]},
            },
            "吴楚材, 吴调侯. 古文观止: 上册[M/OL]. 2版. 永州: 示例古籍出版社, 1998[2026-01-02]. URL.",
        ),
        (
            {
                "title": "游记",
                "author": "(意)马可·波罗著；冯承钧译",
                "date": "民国25年",
                "year": 1936,
                "description": {},
            },
            "马可·波罗. 游记[M/OL]. 冯承钧, 译. 1936(民国25年)[2026-01-02]. URL.",
        ),
        (
            {"title": "增广贤文", "date": "一九八七年", "year": 1987, "description": {}},
            "增广贤文[M/OL]. 1987[2026-01-02]. URL.",
        ),
        ({"title": "族谱", "description": {}}, "族谱[M/OL]. [2026-01-02]. URL."),
    ],
)
def test_citation(fields, expected):
    assert citation(Book(**fields), "URL", datetime.date(2026, 1, 2)) == expected


@pytest.mark.parametrize(
    ("statement", "names"),
    [
        ("欧阳修", "欧阳修. 志[M/OL]"),
        ("(清)刘道著修；李明总编", "刘道著, 李明. 志"),
        ("张三 李四 主编", "张三, 李四. 志"),
        ("(宋)欧阳修撰", "欧阳修. 志"),
        ("(明)王鏊纂修", "王鏊. 志"),
        ("（清）李铭皖修，冯桂芬纂", "李铭皖, 冯桂芬. 志"),
        ("(清)紀昀 等 總纂", "紀昀, 等. 志"),
        ("周作人 著 / 止庵 校订", "周作人, 止庵. 志"),
        ("(宋)范成大撰；陆振岳校点", "范成大, 陆振岳. 志"),
        ("张三口述 李四整理", "张三, 李四. 志"),
        ("苏州市第一中学校", "苏州市第一中学校. 志"),
        ("县志编纂委员会编", "县志编纂委员会. 志"),
        ("(金)刘著", "刘著. 志"),
        ("李四编译", "李四. 志[M/OL]. ["),
        ("Mark Twain 著；张友松 翻译", "Mark Twain. 志[M/OL]. 张友松, 译"),
        ("王五等编著", "王五, 等. 志"),
        ("(美)拉斯·克兰德著,陈永剑译", "拉斯·克兰德. 志[M/OL]. 陈永剑, 译"),
        ("甲甲、乙乙、丙丙、丁丁编", "甲甲, 乙乙, 丙丙, 等. 志"),
    ],
)
def test_names(statement, names):
    assert citation(Book(title="志", author=statement, description={}), "URL", datetime.date(2026, 1, 2)).startswith(
        names
    )
