"""Reads and draws the PDFs of scanned pages and of whole books: their pictures, resolution and text layers."""

from viewer.media.scans.open_books import OPEN_BOOKS as OPEN_BOOKS
from viewer.media.scans.pdf_pages import Scan, probe, render, specification
from viewer.media.scans.pdf_pages import open_page as open_page
from viewer.media.scans.pdf_pages import probe_page as probe_page
from viewer.media.scans.pdf_pages import render_page as render_page
from viewer.media.scans.pdf_pages import specification_of as specification_of
from viewer.media.scans.resolution import is_typeset as is_typeset
from viewer.media.scans.text_layers import layer_of as layer_of
from viewer.media.scans.text_layers import packed_layer as packed_layer
from viewer.media.scans.text_layers import read_layer as read_layer

__all__ = ["Scan", "probe", "render", "specification"]
