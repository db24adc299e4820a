"""Arguments in words and formulas, as text and as LaTeX."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symrel.display.labels import text_in_formula
from symrel.display.rendered import Rendered
from symrel.display.values import LINE_WIDTH, aligned, printed_length, value_lines, value_text

Words = Sequence[object]  # a str is prose, and anything else is a formula
_SHOWN_LINES = 16
_SHOWN_CHARACTERS = 400
_DEEPEST_INDENT = 6


class Line(NamedTuple):
    """One sentence of an argument, and how far it is indented."""

    words: Words
    depth: int = 0


class Argument(Rendered):
    """A result that is shown as sentences."""

    __slots__ = ()

    def _lines(self) -> Iterable[Line]:
        raise NotImplementedError

    def _as_text(self) -> str:
        return "\n".join("  " * depth + words_text(words) for words, depth in self._shown(whole=False))

    def _as_latex(self, *, whole: bool) -> str:
        return aligned([row for line in self._shown(whole=whole) for row in _rows(line, whole)])

    def _shown(self, *, whole: bool) -> list[Line]:
        lines = [Line(words, min(depth, _DEEPEST_INDENT)) for words, depth in self._lines()]
        if whole or len(lines) <= _SHOWN_LINES + 1:
            return lines
        return [*lines[:_SHOWN_LINES], Line([f"… and {len(lines) - _SHOWN_LINES:,} more steps"], 1)]


def indented(lines: Iterable[Line]) -> list[Line]:
    """The lines, one level deeper."""
    return [Line(words, depth + 1) for words, depth in lines]


def listed(items: Iterable[Words]) -> list[object]:
    """Phrases with commas between them."""
    return [word for item in items for word in (", ", *item)][1:]


def words_text(words: Words) -> str:
    """A sentence as plain text."""
    texts = (word if isinstance(word, str) else _shortened(value_text(word)) for word in words)
    return "".join(texts)


def _shortened(text: str) -> str:
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[: _SHOWN_CHARACTERS - 60]} … {text[-50:]}"


def _rows(line: Line, whole: bool) -> list[str]:
    pieces = []
    for word in line.words:
        if isinstance(word, str):
            parts = textwrap.wrap(word, LINE_WIDTH - 10, drop_whitespace=False, break_long_words=False)
            pieces += [text_in_formula(part, whole=whole) for part in parts]
        else:
            pieces += value_lines(word, whole=whole, width=LINE_WIDTH - 10)
    rows = [""]
    for piece in pieces:
        if rows[-1] and printed_length(rows[-1] + piece) > LINE_WIDTH and printed_length(piece) > 2:
            rows.append("")
        rows[-1] += piece + " "
    return ["& " + r"\quad " * (line.depth + (i > 0)) + row.strip() for i, row in enumerate(rows)]
