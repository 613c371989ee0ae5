"""Figures as pypdf reads them, and figures and tables as pdfLaTeX sets them."""

import shutil
import subprocess
import unittest
from typing import Any

from pypdf import PdfReader

from support import FZS, HOSTILE, ROOT, Case

CURVE = "[(0, 0), (1, 2 +/- 0.5), (2, 0)] |> interpolate"


class Figures(Case):
    def test_a_pdf_is_vectors_and_text_at_96_pixels_to_the_inch(self) -> None:
        self.fzs(CURVE + r" |> plot 'a.pdf' size=(336, 260) title=r'A fine $\alpha$ cut'")
        page: Any = PdfReader(self.path("a.pdf"), strict=True).pages[0]

        self.close([page.mediabox.width, page.mediabox.height], [252, 195])
        self.assertEqual(len(page.images), 0)
        self.assertIn("Afineαcut", "".join(page.extract_text().split()))
        for font in page["/Resources"]["/Font"].values():
            self.assertIn("/FontFile2", font["/DescendantFonts"][0]["/FontDescriptor"])


@unittest.skipUnless(shutil.which("pdflatex"), "needs pdfLaTeX")
class Latex(Case):
    def typeset(self, name: str) -> str:
        """Gives the log."""
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name]
        run = subprocess.run(command, cwd=self.folder, capture_output=True, check=False)
        log = run.stdout.decode(errors="replace")
        self.assertEqual(run.returncode, 0, log[-2000:])
        return log

    def around(self, body: str) -> str:
        (self.folder / "main.tex").write_text(
            r"\documentclass{article}\usepackage{graphicx}\begin{document}"
            + body
            + r"\end{document}"
        )
        return self.typeset("main")

    def test_the_type2_article_fits_its_columns(self) -> None:
        for name in ["type2_paper.fzs", "type2_article.tex"]:
            shutil.copy(ROOT / "examples" / name, self.folder)
        subprocess.run([FZS, "type2_paper.fzs"], cwd=self.folder, capture_output=True, check=True)

        self.typeset("type2_article")
        log = self.typeset("type2_article")
        self.assertNotIn("Overfull", log)
        self.assertNotIn("undefined", log)

    def test_a_png_keeps_its_width_in_inches_at_any_dpi(self) -> None:
        self.fzs(CURVE + " |> plot 'a.png' size=(336, 260) dpi=300")
        log = self.around(r"\setbox0\hbox{\includegraphics{a.png}}\typeout{wide \the\wd0}\box0")
        self.close(float(log.split("wide ")[1].split("pt")[0]) / 72.27, 3.5, 0.01)

    def test_every_symbol_is_set_or_draws_a_warning(self) -> None:
        blocks = [(0xA0, 0x180), (0x391, 0x3F6), (0x2000, 0x2330), (0x27E8, 0x27EA)]
        symbols = [chr(code) for start, end in blocks for code in range(start, end)]

        # A warning names twenty symbols at most, so they are tried in small groups.
        known = ""
        for start in range(0, len(symbols), 20):
            group = "".join(symbols[start : start + 20])
            said = self.fzs(f"record(a=r'{group}') |> save 'a.tex'").stderr.split("\n")[0]
            known += "".join(symbol for symbol in group if symbol not in said)

        self.assertLessEqual(set("₀⁴√∈±°éα"), set(known))
        run = self.fzs(f"record(a=r\"{known}{HOSTILE}\") |> save 'a.tex' title=r'{known}'")
        self.assertEqual(run.stderr, "")
        self.around(r"\input{a}")
