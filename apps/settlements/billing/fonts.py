"""Fonts for PDFs. They come from Python packages, so a statement looks the same on any machine."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pymupdf_fonts
from fpdf import FPDF

FAMILY = "FiraGO"  # Latin, Greek, Cyrillic, Arabic, Hebrew, Devanagari, Georgian and Thai
STYLES = {"": "figo", "B": "figbo"}


def prepare(pdf: FPDF, text: str) -> None:
    """Shaping joined scripts is slow, so it is done only if `text` may need it."""
    for style, name in STYLES.items():
        pdf.add_font(FAMILY, style, Path(_unpacked().name, f"{name}.ttf"))
    pdf.set_font(FAMILY)
    pdf.set_text_shaping(not text.isascii())


def showable(pdf: FPDF, text: str) -> str:
    """A letter that the font lacks is written as its code point, so that no name is silently shortened."""
    known = pdf.fonts[FAMILY.lower()].cmap  # type: ignore[union-attr]
    letters = (letter if letter.isprintable() or letter == "\n" else " " for letter in text)
    return "".join(letter if ord(letter) in known or letter == "\n" else f"[U+{ord(letter):04X}]" for letter in letters)


@cache
def _unpacked() -> TemporaryDirectory[str]:
    """fpdf2 reads fonts only from files. The folder lasts as long as the process."""
    folder = TemporaryDirectory(prefix="nemweb-fonts-")
    for name in STYLES.values():
        Path(folder.name, f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
    return folder
