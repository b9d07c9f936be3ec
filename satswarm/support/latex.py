"""LaTeX that compiles with any engine, and with no package."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from satswarm.support.printable import printable

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_GREEK_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SYMBOLS = "leq geq neq approx pm times div cdot infty to mu wedge vee neg in"


def _commands(signs: Sequence[str], names: str, form: str) -> dict[str, str]:
    return {sign: form.format(name) for sign, name in zip(signs, names.split(), strict=True)}


_SIGNS = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},
    **_commands("\\~^<>|", "backslash asciitilde asciicircum less greater bar", r"\text{}{{}}"),
    **_commands("ßæÆœŒøØłŁ\u0131", "ss ae AE oe OE o O l L i", r"\{}{{}}"),
    **_commands(list(map(chr, range(0x3B1, 0x3CA))), _GREEK, r"$\{}$"),
    **_commands("ΓΔΘΛΞΠΣ\u03a5ΦΨΩ", _GREEK_CAPITALS, r"$\{}$"),
    **_commands("≤≥≠≈±\u00d7÷·∞→µ∧\u2228¬∈", _SYMBOLS, r"$\{}$"),
    **_commands("¹²³°", r"1 2 3 \circ", "$^{}$"),
    **_commands("\u2013\u2014\u2212\u2018\u2019“”\u03bf", "-- --- $-$ ` ' `` '' $o$", "{}"),
}
_ACCENTS = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
    "` ' ^ ~ = u . \" r H v d c",
    "\\{}",
)
_UNBROKEN_LETTERS = 10


def latex_text(text: str) -> str:
    """A sign that LaTeX's own fonts lack is given by its number, as in `U+4E2D`."""
    return "".join(map(_sign, unicodedata.normalize("NFC", printable(text))))


def breakable(name: str) -> str:
    """A long name may break after its punctuation, so that it keeps to its column."""
    name, most = unicodedata.normalize("NFC", name), _UNBROKEN_LETTERS
    parts = re.findall(rf".{{1,{most}}}?(?:[-_:+/,=\[ ]|$)|.{{1,{most}}}", name)
    return r"\allowbreak{}".join(map(latex_text, parts if len(name) > most else [name]))


def fitted_table(widths: Sequence[float], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Its lines. `widths` are shares of the page's line; `rows` are LaTeX, headings first."""
    columns = "".join(rf"p{{\dimexpr{width:.3f}\linewidth-2\tabcolsep\relax}}" for width in widths)
    head, *body = (
        " & ".join(rf"\raggedright {cell}" for cell in row) + r" \tabularnewline" for row in rows
    )
    yield r"{\footnotesize\setlength{\tabcolsep}{2pt}\renewcommand{\arraystretch}{1.2}\noindent"
    yield from (rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body)
    yield from (r"\hline", r"\end{tabular}}")


def _sign(sign: str) -> str:
    if sign in _SIGNS or sign.isascii():
        return _SIGNS.get(sign, sign)
    letter, *accents = list(unicodedata.normalize("NFD", sign))
    if not (letter.isascii() and letter.isalpha() and set(accents) <= _ACCENTS.keys()):
        return rf"{{[}}U+{ord(sign):04X}{{]}}\allowbreak{{}}"
    for accent in accents:
        letter = f"{_ACCENTS[accent]}{{{letter}}}"
    return letter
