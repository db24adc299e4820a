"""Tables with a row for each component."""

import re
import unicodedata
from collections.abc import Callable, Hashable

from symrel.display.values import value_text
from symrel.errors import brief
from symrel.formats.model import Model
from symrel.formats.options import Options
from symrel.formats.quantities import ROLES, Record, choose_columns, either_probability, read_records
from symrel.formats.sources import Place, Source, label_of, suggestion
from symrel.formats.spreadsheets import Sheet, find_sheet, folded
from symrel.formats.trees import duplicate
from symrel.systems import System

# In order of preference, where a table has several.
_LABEL_HEADINGS = (
    *("label", "component", "composant", "basic event", "event", "evenement", "edge", "link", "node"),
    *("id", "etiquette", "repere", "name", "nom", "libelle"),
)
_UNSAID = ("probability", "prob", "proba", "probabilite")  # of working, or of failure?


def read_component_table(source: Source, options: Options, model: Model | None = None) -> Model:
    """The table alone, or ``model`` with the table's values in place of its own."""
    sheet = find_component_table(source, options)
    if sheet is None:
        raise source.at().error(
            "no header was found; a component table needs a column 'label' and one such as 'p', 'q' or 'rate'"
        )
    headings, place = sheet.header.cells, source.at(sheet.header.line)
    columns = choose_columns(headings, options, place)
    unsaid = next((x for x in headings if folded(x) in _UNSAID and x not in columns.values()), None)
    if unsaid and not {"p", "q"} & set(columns):
        raise place.error(either_probability(unsaid))
    named = [folded(heading) for heading in headings]
    spare = [i for i, heading in enumerate(headings) if heading not in columns.values()]
    first = next(i for i, x in enumerate(headings) if x or any(row.cells[i] for row in sheet.rows))
    labelled = [named.index(x) for x in _LABEL_HEADINGS if x in named] or [i for i in spare if i == first]
    if not labelled or not sheet.rows:
        raise place.error("the table has no rows" if labelled else "the table has no column of labels")

    identify = (lambda text, _: label_of(text)) if model is None else _identifier(model.system)
    records: dict[Hashable, Record] = {}
    for line, cells in sheet.rows:
        text = cells[labelled[0]]
        if not text:
            raise source.at(line).error("the row has no label")
        place = source.at(line, brief(text))
        label = identify(text, place)
        if label in records:
            raise duplicate(text, place, records[label].place)
        records[label] = Record(label, place, dict(zip(headings, cells, strict=True)))
    probabilities, laws = read_records(list(records.values()), columns, sheet.delimiter)
    if model is None:
        return Model(None, probabilities, laws, mission_time=options.mission_time)
    probabilities |= {label: p for label, p in model.probabilities.items() if label not in records}
    laws |= {label: law for label, law in model.laws.items() if label not in records}
    time = model.mission_time if options.mission_time is None else options.mission_time
    return Model(model.system, probabilities, laws, mission_time=time)


def find_component_table(source: Source, options: Options) -> Sheet | None:
    known = {*ROLES, *_UNSAID, *map(folded, options.columns.values())}

    def has_values(cells: list[str]) -> bool:
        return len(cells) > 1 and any(folded(cell) in known for cell in cells)

    sheet = find_sheet(
        source, lambda cells: has_values(cells) and any(folded(x) in _LABEL_HEADINGS for x in cells)
    )
    if sheet is None or sheet.delimiter == " ":  # spaces can make a header of a title
        other = find_sheet(source, has_values)
        sheet = other if other and (sheet is None or other.delimiter != " ") else sheet
    return sheet


def _identifier(system: System) -> Callable[[str, Place], Hashable]:
    """From a cell to the component that is written so. An edge is (u, v) or u-v."""
    spellings: dict[str, set[Hashable]] = {}
    for spelling, place in system._components.places.items():
        texts = [value_text(spelling, whole=True)]
        if isinstance(spelling, tuple):
            texts += ["-".join(map(str, spelling)), str(spelling)]
        for text in texts:
            spellings.setdefault(_tight(text), set()).add(system.components[place])

    def identify(text: str, place: Place) -> Hashable:
        found = spellings.get(_tight(text), set())
        if len(found) > 1:
            found = found & {text} or found
        if len(found) > 1:
            raise place.error(f"the label fits several components: {brief(found)}")
        if not found:
            raise place.error(f"the system has no such component{suggestion(text, spellings)}")
        return next(iter(found))

    return identify


def _tight(text: str) -> str:
    return re.sub(" ?([,-]) ?", r"\1", " ".join(unicodedata.normalize("NFC", text).split()))
