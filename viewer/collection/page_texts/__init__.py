"""Which text stands on each page, with staff's corrections and readers' suggestions."""

from viewer.collection.page_texts.coverage import searchable_pages as searchable_pages
from viewer.collection.page_texts.standing import TextSource as TextSource
from viewer.collection.page_texts.standing import drop_unused_layouts as drop_unused_layouts
from viewer.collection.page_texts.standing import is_thin as is_thin
from viewer.collection.page_texts.standing import settle_texts as settle_texts

__all__: list[str] = []
