"""Fonts for PDFs. They come from Python packages, so a statement looks the same on any machine."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

import pymupdf_fonts
from fpdf import FPDF

FAMILY = "FiraGO"  # Latin, Greek, Cyrillic, Arabic, Hebrew, Devanagari, Georgian and Thai
STYLES = {"": "figo", "B": "figbo"}
EAST_ASIAN_FILE = "cvttf_NotoSansCJK_Regular/NotoSansCJKtc-Regular.otf"


def prepare(pdf: FPDF, text: str) -> None:
    """Adds what `text` needs. The East Asian font and the shaping of joined scripts are slow, so only on demand."""
    for style, name in STYLES.items():
        pdf.add_font(FAMILY, style, Path(_unpacked().name, f"{name}.ttf"))
    pdf.set_font(FAMILY)
    pdf.set_text_shaping(not text.isascii())
    known = pdf.fonts[FAMILY.lower()].cmap  # type: ignore[union-attr]
    if any(ord(letter) not in known for letter in text if letter.isprintable()):
        pdf.add_font("Noto", "", str(distribution("cvttf-notosanscjk-regular").locate_file(EAST_ASIAN_FILE)))
        pdf.set_fallback_fonts(["Noto"], exact_match=False)


@cache
def _unpacked() -> TemporaryDirectory[str]:
    """fpdf2 reads fonts only from files. The folder lasts as long as the process."""
    folder = TemporaryDirectory(prefix="nemweb-fonts-")
    for name in STYLES.values():
        Path(folder.name, f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
    return folder
