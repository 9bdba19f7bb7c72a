"""A statement as a PDF. Text is drawn as it stands: none of it is read as markup."""

from fpdf import FPDF, FontFace

from apps.core.money import ZERO
from apps.core.templatetags.market import dollars, number, when
from apps.settlements.billing import fonts, wording
from apps.settlements.billing.models import Statement, StatementLine

HEADINGS = ("Item", "NER", "MWh", "Amount", "GST", "Total")
WIDTHS_MM = (50, 25, 23, 28, 25, 29)
ALIGNMENTS = ("LEFT", "LEFT", "RIGHT", "RIGHT", "RIGHT", "RIGHT")
MARGIN_MM = 15
MUTED, RULE, SHADE = 95, 205, (240, 242, 245)


class Sheet(FPDF):
    def footer(self) -> None:
        self.set_y(-MARGIN_MM)
        self.write_text(f"{self.title}. Page {self.page_no()}. nemweb is independent of AEMO.", 7, grey=MUTED)

    def write_text(self, text: str, points: float, style: str = "", grey: int = 0, gap_mm: float = 1.5) -> None:
        self.set_font(fonts.FAMILY, style, points)
        self.set_text_color(grey)
        self.multi_cell(0, points * 0.48, fonts.showable(self, text), align="L", new_x="LMARGIN", new_y="NEXT")
        self.ln(gap_mm)


def render(statement: Statement) -> bytes:
    run, lines = statement.run, list(statement.lines.all())
    sheet = Sheet(format="A4")
    sheet.alias_nb_pages("")  # or a name with "{nb}" in it would show the count of pages
    sheet.set_margins(MARGIN_MM, MARGIN_MM)
    sheet.set_title(wording.title(statement))
    sheet.set_creation_date(run.issued_at or run.made_at)
    texts = [statement.participant_name, run.reason, *statement.estimates, *map(_item, lines)]
    fonts.prepare(sheet, "".join(texts))
    sheet.add_page()
    _heading(sheet, statement)
    _table(sheet, statement, lines)
    signs = f"A positive amount is paid to the participant. GST is {run.gst_percent.normalize():f}% (NER 3.15.10A)."
    sheet.write_text(signs, 8, grey=MUTED, gap_mm=5)
    if statement.estimates:
        sheet.write_text("Basis of estimates (NER 3.15.14(b))", 10, "B")
        for basis in statement.estimates:
            sheet.write_text(basis, 8)
    return bytes(sheet.output())


def _heading(sheet: Sheet, statement: Statement) -> None:
    run = statement.run
    issued = f"Issued {when(run.issued_at)}, market time" if run.issued_at else "DRAFT: not issued"
    sheet.write_text("nemweb settlement statement", 9, grey=MUTED, gap_mm=0)
    sheet.write_text(f"{run.label}: {run.week_start_date} to {run.week_end_date}", 17, "B")
    sheet.write_text(statement.participant_name, 12, gap_mm=0)
    sheet.write_text(f"{statement.participant_id} · Statement {statement.pk} · {issued}", 9, grey=MUTED, gap_mm=5)
    outcome, *remarks = wording.sentences(statement)
    sheet.write_text(outcome, 10.5, "B")
    for remark in remarks:
        sheet.write_text(remark, 9)
    sheet.ln(3)


def _table(sheet: Sheet, statement: Statement, lines: list[StatementLine]) -> None:
    sheet.set_font(fonts.FAMILY, "", 7.5)
    sheet.set_draw_color(RULE)
    strong = FontFace(emphasis="BOLD", fill_color=SHADE)
    layout = {"col_widths": WIDTHS_MM, "text_align": ALIGNMENTS, "line_height": 4, "padding": (1.2, 1)}
    with sheet.table(borders_layout="HORIZONTAL_LINES", headings_style=strong, **layout) as table:
        table.row(HEADINGS)
        for line in lines:
            money = map(dollars, (line.amount, line.gst, line.total))
            table.row([fonts.showable(sheet, _item(line)), line.clause, number(line.energy_mwh, 3), *money])
        amount, gst = sum((line.amount for line in lines), ZERO), sum((line.gst for line in lines), ZERO)
        table.row(["Total", "", "", *map(dollars, (amount, gst, statement.total))], style=strong)
    sheet.ln(3)


def _item(line: StatementLine) -> str:
    return ", ".join(filter(None, (line.label, line.region, line.detail)))
