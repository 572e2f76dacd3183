import string

import polib

from tests.wording import message_templates
from viewer.messages import CATALOGUES, Message

CHINESE = {entry.msgid: entry.msgstr for entry in polib.pofile(str(CATALOGUES / "zh.po")) if entry.msgstr}


def placeholders(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def test_every_sentence_has_its_chinese_and_none_is_left_over():
    assert set(CHINESE) == message_templates()


def test_a_translation_uses_the_same_values():
    assert [english for english, chinese in CHINESE.items() if placeholders(english) != placeholders(chinese)] == []


def test_a_stored_message_speaks_either_language():
    stored = Message("This folder was not read: {cause}.", cause=Message("{count:page|pages}", count=1)).to_json()
    message = Message.from_json(stored)
    assert (message.say("en"), message.say("zh")) == ("This folder was not read: 1 page.", "此文件夹未能读取：1 页。")
