"""Prose with formulas between dollar signs, as plain text, LaTeX, HTML and Markdown."""

import html
import re
import unicodedata
from collections.abc import Callable

from symrel.display.labels import escape_latex

_FORMULA = re.compile(r"\$([^$]+)\$")
_GROUP = r"\{([^{}]*)\}"
_ENVIRONMENT = re.compile(r"\\begin\{(\w+)\*?\}((?:(?!\\begin\{).)*?)\\end\{\1\*?\}", re.DOTALL)
_NAMES = (
    "le≤ leq≤ ge≥ geq≥ ne≠ neq≠ in∈ notin∉ to→ mapsto↦ infty∞ sum∑ prod∏ coprod∐ amalg∐ int∫ partial∂ cdot· "
    "times× dots… ldots… cdots… Rightarrow⇒ implies⇒ Leftrightarrow⇔ iff⇔ sim~ approx≈ pm± ellℓ "
    "lfloor⌊ rfloor⌋ lceil⌈ rceil⌉ subset⊂ subseteq⊆ cup∪ cap∩ bigcup⋃ bigcap⋂ setminus∖ mid| circ∘ equiv≡ "
    "prime′ top⊤ sqrt√ "
    "varphiφ varepsilonε lambdaλ LambdaΛ emptyset∅ downarrow↓ uparrow↑ preceq≼ succeq≽ wedge∧ vee∨ ni∋"
)
_SIGNS = {word[:-1]: word[-1] for word in _NAMES.split()}
_SILENT = r"\\(left|right|[bB]igg?[lr]?|displaystyle|textstyle|limits|nolimits|rm|!)(?![A-Za-z])"
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "tilde": "\u0303"}


def as_text(prose: str) -> str:
    """Formulas are written with Unicode signs, and without LaTeX's commands."""
    return _rendered(prose, str, _formula_text)


def as_latex(prose: str) -> str:
    def formula(source: str) -> str:
        return "$" + re.sub(r"[^ -~]", lambda found: rf"\text{{{escape_latex(found[0])}}}", source) + "$"

    return _rendered(prose, escape_latex, formula)


def as_html(prose: str) -> str:
    return _rendered(prose, html.escape, lambda source: f"${html.escape(source)}$")


def as_markdown(prose: str) -> str:
    """Formulas are in GitHub's guarded form, in which no underscore starts an emphasis."""
    return _rendered(prose, escape_markdown, lambda source: f"$`{source}`$")


def escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$#]", r"\\\g<0>", text)


def _rendered(prose: str, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
    return "".join((formula if i % 2 else words)(part) for i, part in enumerate(_FORMULA.split(prose)))


def _formula_text(source: str) -> str:
    before = None
    while source != before:  # from the innermost environment outwards
        before, source = source, _ENVIRONMENT.sub(_rows, source)
    text = re.sub(_SILENT, "", source).replace(r"\{", "⦃").replace(r"\}", "⦄")
    text = re.sub(r"\\[,;: ]|\\q?quad|~", " ", text)
    text = re.sub(r"\\([A-Za-z]+)", _sign, text)
    text = re.sub(r"([_^]|\\[dt]?(?:frac|binom)) ?([^\W_])", r"\1{\2}", text)
    text = re.sub(rf"(\\[dt]?(?:frac|binom){_GROUP}) ?(\w)", r"\1{\3}", text)
    text = re.sub(
        rf"\\({'|'.join(_ACCENTS)})(?: |\{{)(\w)(?:(?<=\{{.)\}})?", lambda x: x[2] + _ACCENTS[x[1]], text
    )
    rules: list[tuple[str, Callable[[re.Match[str]], str]]] = [
        (rf"\\[dt]?frac{_GROUP} ?{_GROUP}", lambda x: f"{_bracketed(x[1])}/{_bracketed(x[2])} "),
        (rf"\\[dt]?binom{_GROUP} ?{_GROUP}", lambda x: f"C({x[1]},{x[2]})"),
        (rf"\\(?:text\w*|math\w+|operatorname|boldsymbol) ?{_GROUP}", lambda x: x[1]),
        (rf"([_^√]){_GROUP}(?=([^\W_]|[\\∑∏∫])?)", lambda x: x[1] + _bracketed(x[2]) + " " * bool(x[3])),
    ]
    before = None
    while text != before:  # from the innermost braces outwards
        before = text
        for pattern, replacement in rules:
            text = re.sub(pattern, replacement, text)
        if text == before:
            text = re.sub(_GROUP, r"\1", text, count=1)
    text = re.sub(r"\\math\w+ ", "", text).replace("\\", " ").translate(str.maketrans("⦃⦄", "{}"))
    return re.sub(r"(?<=[({_^⌊⌈∂]) | (?=[),;\]])", "", " ".join(text.split()))


def _rows(environment: re.Match[str]) -> str:
    """A matrix as [a, b; c, d], and cases or aligned lines with semicolons between them."""
    name, body = environment.groups()
    if name == "array":
        body = re.sub(rf"^\s*{_GROUP}", "", body)
    is_matrix = name == "array" or name.endswith("matrix")
    gap = ", " if is_matrix else ": " if name == "cases" else " "
    rows = (re.split(r"(?<!\\)&", row) for row in body.split("\\\\") if row.strip())
    text = "; ".join(gap.join(map(str.strip, row)) for row in rows)
    if is_matrix:
        return f"det[{text}]" if name == "vmatrix" else f"[{text}]"
    return rf"\{{{text}\}}" if name == "cases" else text


def _sign(command: re.Match[str]) -> str:
    name = command[1]
    try:
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        return _SIGNS.get(name) or unicodedata.lookup(f"GREEK {case} LETTER {name}")
    except KeyError:
        return command[0]


def _bracketed(text: str) -> str:
    text = text.strip()
    return text if re.fullmatch(r"\d+|[^\W_\d]\u0304?|.", text) else f"({text})"
