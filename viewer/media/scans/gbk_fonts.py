"""Mends, in memory, a font such as 宋体 that a PDF neither carries nor marks as Chinese, and so draws as Latin."""

import pymupdf
from pymupdf import mupdf

__all__: list[str] = []

_MAX_FONTS = 200
# Codes 814 to 907 of Adobe-GB1 are the half-width letters.
_CHINESE = (
    "[<</Type/Font/Subtype/CIDFontType2/BaseFont/SimSun/CIDSystemInfo<</Registry(Adobe)/Ordering(GB1)/Supplement 2>>"
    "/DW 1000/W[814 907 500 7716 7716 500]/FontDescriptor<</Type/FontDescriptor/FontName/SimSun/Flags 6>>>>]"
)


def mend_fonts(page: pymupdf.Page) -> None:
    if not page.parent.is_pdf:
        return
    own = mupdf.pdf_page_from_fz_page(page.this)
    fonts = mupdf.pdf_dict_gets(mupdf.pdf_page_resources(own), "Font")
    for index in range(min(mupdf.pdf_dict_len(fonts), _MAX_FONTS)):
        if _is_unmarked(font := mupdf.pdf_dict_get_val(fonts, index)):
            mupdf.pdf_dict_puts(font, "Subtype", mupdf.pdf_new_name("Type0"))
            mupdf.pdf_dict_puts(font, "Encoding", mupdf.pdf_new_name("GBK-EUC-H"))
            mupdf.pdf_dict_puts(font, "DescendantFonts", pymupdf.JM_pdf_obj_from_str(own.doc(), _CHINESE))


def _is_unmarked(font: mupdf.PdfObj) -> bool:
    def name(key: str) -> str:
        return str(mupdf.pdf_to_name(mupdf.pdf_dict_gets(font, key)))

    if name("Encoding") != "WinAnsiEncoding" or name("BaseFont").isascii():
        return False
    keys = ("ToUnicode", "FontDescriptor/FontFile", "FontDescriptor/FontFile2", "FontDescriptor/FontFile3")
    is_described = any(mupdf.pdf_dict_getp(font, key).m_internal for key in keys)
    family = name("BaseFont").encode(errors="surrogateescape").decode("gb2312", "replace")
    return not is_described and "\ufffd" not in family
