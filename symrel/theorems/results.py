"""The result of a claim or of a conjecture."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from symrel.display.tables import Table
from symrel.proof import Verdict
from symrel.proof.prose import Words

Status = Literal["proved", "checked", "refuted", "undecided"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """What became of a claim."""

    id: str
    statement: str
    status: Status
    scope: str
    cases: int
    argument: str = ""
    note: str = ""
    counterexample: Mapping[str, Any] | None = None
    cells_off: Table | None = None
    reason: str | None = None
    verdict: Verdict | None = None
    _failure: Words = field(default=())
