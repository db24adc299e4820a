"""Lists of cuts or of paths, as text."""

import re
from collections.abc import Hashable, Iterator
from pathlib import PurePath

from symrel.errors import brief
from symrel.formats.model import Model
from symrel.formats.options import Options
from symrel.formats.sources import Source, check_spellings, label_of, uncommented_lines
from symrel.formats.spreadsheets import Row, folded, split_rows
from symrel.systems import from_cuts, from_paths

_KINDS = r"(?:(?P<cuts>cuts|cut ?sets|coupes)|(?P<paths>paths|path ?sets|chemins))"
_HEADING = re.compile(
    rf"((the|les|list of|liste des) )?((minimal|min) )?{_KINDS}( minima\w+)?( (of|for|de|du|des|d) .*)?"
)
_HEADING_SEARCH = 20  # lines
_SET_NAME = re.compile(r"^\w+ ?(?:=|:(?!\w)|[.)](?= ))\s*")  # "K1 = ", "3: " or "3. "
_NO_LABEL = re.compile(r"0[.,]\d+%?|\d([.,]\d+)?[eE]-\d+|[\d.,]+ ?%|[+*&|·∧∨∩∪]+|\w+( ?[*·∧∩] ?\w+)+")
_NUMBERED_SET = re.compile(r"[\s,;]*(\d+([\s,;]+\d+)+|\{.*\})[\s,;]*")
_BRACKETED = re.compile(r"\{([^{}\[\]]*)\}|\[([^{}\[\]]*)\]")


def stated_kind(source: Source) -> tuple[str | None, int]:
    """ "cuts" or "paths" if a heading says so, and the number of the heading's line."""
    for number, line in enumerate(source.text.split("\n", _HEADING_SEARCH)[:_HEADING_SEARCH], 1):
        if heading := _HEADING.fullmatch(folded(line)):
            return "cuts" if heading["cuts"] else "paths", number
    return None, 0


def kind_in_name(source: Source) -> str | None:
    kinds = {match.lastgroup for match in re.finditer(rf"\b{_KINDS}\b", folded(PurePath(source.name).name))}
    return kinds.pop() if len(kinds) == 1 else None


def read_set_list(source: Source, options: Options, kind: str) -> Model:
    stated, heading = stated_kind(source)
    if stated not in (None, kind):
        raise source.at(heading).error(f"the heading says {stated}, but the file is read as {kind}")
    lines = [line.strip(" ") for line in uncommented_lines(source)]
    for number, line in enumerate(lines[:heading], 1):
        if _NUMBERED_SET.fullmatch(_SET_NAME.sub("", line[:1000])):
            raise source.at(number).error("a set above the heading; move it down, or start a title with #")
    lines[:heading] = [""] * heading
    for number, line in enumerate(lines, 1):
        if _HEADING.fullmatch(folded(line)):
            raise source.at(number).error("a second heading; a file holds one list, of cuts or of paths")
    body = Source(source.name, "\n".join(_SET_NAME.sub("", line) for line in lines))
    is_bracketed = re.search(r"(?m)^[^\S\n]*[{\[]", body.text)
    rows = list(_bracketed(body) if is_bracketed else _rows(body))
    if not rows:
        raise source.at().error(f"the file lists no {kind}")
    _check_labels(source, rows)
    sets: list[list[Hashable]] = [[label_of(cell) for cell in cells] for _, cells in rows]
    if not is_bracketed and _may_be_title(
        sets, is_set_apart=not heading and not any(lines[rows[0].line :][:1])
    ):
        raise source.at(rows[0].line).error(
            f"{brief(' '.join(rows[0].cells))} can be a title or a set; start a title with #, "
            "or put each set in braces"
        )
    if not is_bracketed and _may_be_named(sets):
        raise source.at(rows[0].line).error(
            f"{brief(sets[0][0])} can be a component or the name of its set; follow a name with '=', "
            "or put each set in braces"
        )
    system = (from_cuts if kind == "cuts" else from_paths)(sets)
    return Model(system, mission_time=options.mission_time)


def _check_labels(source: Source, rows: list[Row]) -> None:
    """Refuse a cell that is more likely a probability, a formula or several labels than one label."""
    known = {cell: source.at(line) for line, cells in rows for cell in cells}
    check_spellings(known)
    for line, cells in rows:
        for cell in cells:
            words = cell.split()
            if _NO_LABEL.fullmatch(cell[:100]):
                raise source.at(line).error(
                    f"{brief(cell)} looks like a probability or a formula; a set lists only its labels"
                )
            if cell in ("NaN", "nan", "N/A", "n/a") or cell.startswith("```"):
                raise source.at(line).error(f"{brief(cell)} is no label; remove it")
            if len(words) > 1 and all(word.isdigit() or word in known for word in words):
                raise source.at(line).error(
                    f"{brief(cell)} can be one label or several; use one kind of separator"
                )


def _may_be_named(sets: list[list[Hashable]]) -> bool:
    """A first column K1, K2, … before numbers."""
    stem = str(sets[0][0]).removesuffix("1")
    return len(sets) > 1 and all(
        first == f"{stem}{number}" and rest and all(isinstance(label, int) for label in rest)
        for number, (first, *rest) in enumerate(sets, 1)
    )


def _may_be_title(sets: list[list[Hashable]], *, is_set_apart: bool) -> bool:
    """Words above numbers, or words above a blank line that never come again."""
    first, others = sets[0], {label for members in sets[1:] for label in members}
    if not others or all(isinstance(label, int) for label in first):
        return False
    is_alone = not any(isinstance(label, str) and label in others for label in first)
    return all(isinstance(label, int) for label in others) or (is_set_apart and is_alone)


def _rows(body: Source) -> Iterator[Row]:
    """A set on each line. Labels can hold spaces where something else separates them."""
    separator = next((x for x in ";,\t" if x in body.text), " ")
    for line, cells in split_rows(body, separator):
        for cell in cells:
            if re.fullmatch(r"\d+([\s,]+\d+)+", cell) or re.search(r"^[({\[]|[}\]]$", cell):
                raise body.at(line).error(
                    f"{brief(cell)} can be one label or several; write one set on each line, with one kind "
                    "of separator, or put each set in braces"
                )
        yield Row(line, list(filter(None, cells)))


def _bracketed(body: Source) -> Iterator[Row]:
    """Sets in braces or square brackets, with any number on a line."""
    outside = _BRACKETED.sub(lambda match: "\n" * match[0].count("\n"), body.text)
    if stray := re.search(r"[^\s,;.{}\[\]].*", outside):
        line = outside.count("\n", 0, stray.start()) + 1
        raise body.at(line).error(
            f"{brief(stray[0])} is in no closed set; start a title with #, or see if the file is truncated"
        )
    if re.sub(r"[\s,;.]", "", outside) not in ("", "{}", "[]"):
        raise body.at(body.text.rstrip().count("\n") + 1).error(
            "the brackets do not match; the file may be truncated"
        )
    has_separators = any(re.search("[,;]", match[0]) for match in _BRACKETED.finditer(body.text))
    for line, match in body.tokens(_BRACKETED):
        inside = match[0][1:-1]
        is_spaced = not has_separators or re.fullmatch(r"[\d\s]*", inside)
        cells = inside.split() if is_spaced else re.split("[,;]", inside)
        if not any(cell.strip() for cell in cells):
            raise body.at(line).error("the set is empty")
        yield Row(line, [re.sub(r"""^(['"])(.*)\1$""", r"\2", x) for x in map(str.strip, cells) if x])
