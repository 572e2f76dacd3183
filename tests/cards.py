"""A small library with an item of each access, and the link that signs a card holder in."""

import secrets
import time

import jwt

from tests.own import added, items, write_pdf

SECRET = "a secret that only the portal and the library have"
SCOPES = {
    "公开": "互联网",
    "持证": "本馆持证读者",
    "馆藏": "仅限馆内",
    "试读": "互联网（前2页）",
    "两样": "本馆持证读者；互联网（前2页）",
}


def stock(library, folder):
    """Each book has four pages, which say 某某第1叶 and so on. Gives their ids by title."""
    for title in SCOPES:
        write_pdf(folder / f"{title}.pdf", 4, word=title)
    rows = ["文件,授权范围", *(f"{title}.pdf,{scope}" for title, scope in SCOPES.items())]
    (folder / "书目.csv").write_text("\n".join(rows), "utf-8")
    assert added(library, folder, rights=None).succeeded
    return {item.title: item.id for item in items(library)}


def link(secret=SECRET, algorithm="HS256", seconds=60, **claims):
    claims = {"sub": "A001", "exp": time.time() + seconds, "jti": secrets.token_hex(8)} | claims
    return "/enter?token=" + jwt.encode({name: value for name, value in claims.items() if value}, secret, algorithm)
