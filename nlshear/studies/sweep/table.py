"""A sweep's files: its table, and the curves beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from nlshear.errors import InputError
from nlshear.formats.output import replacing
from nlshear.result import Curve
from nlshear.studies.sweep.grid import Grid, as_written
from nlshear.studies.workers.saved import BETWEEN, ELSEWHERE, SavedRows, cells_of, line_of, writing

ANSWERS = (
    "status", "peak_load", "peak_shear", "deflection_at_peak", "failure_mode",
    "factored_load", "factored_shear", "units",
)  # fmt: skip
SENTENCES = ("warnings", "assumptions")
COLUMNS = ("method", *ANSWERS, *SENTENCES, "case", "format_version", "nlshear", "inputs")
ADDED_COLUMNS = ("critical_span_start", "critical_span_end", "live_factor")
"""They follow the others. A table that was begun without them is finished without them."""
CHECK_COLUMNS = ("verdict", "utilisation", "rating_factor", "design_load", "combination", "governs")
CURVE_COLUMNS = ("method", "case", "deflection", "load", "shear")


@dataclass(frozen=True)
class Plan:
    """What a sweep's table must come to hold. Row numbers run through the methods of each case."""

    grid: Grid
    methods: tuple[str, ...]
    inputs: str
    """A digest of everything that the rows depend on."""
    check: bool

    def __len__(self) -> int:
        return len(self.grid) * len(self.methods)

    def row_number(self, case: str, method: str) -> int:
        return int(case) * len(self.methods) + self.methods.index(method)


def curves_path(table: Path) -> Path:
    return table.with_name(f"{table.stem}-curves.csv")


class SweepTable(SavedRows):
    def __init__(self, path: Path, file: BinaryIO, plan: Plan) -> None:
        self.plan, self.curve_header = plan, line_of([*plan.grid.values, *CURVE_COLUMNS])
        columns = [*plan.grid.values, *COLUMNS, *ADDED_COLUMNS, *CHECK_COLUMNS * plan.check]
        super().__init__(path, file, columns, len(plan))
        self.keep_curves()

    def add(self, row: int, answers: Mapping[str, Any]) -> None:
        """`answers` has the cells by column, with the sentences as a list, and any `curve`."""
        case, at = divmod(row, len(self.plan.methods))
        keys = {key: _cell(value) for key, value in self.plan.grid.case(case).items()}
        method = self.plan.methods[at]
        if (curve := answers.get("curve")) is not None:
            with writing(self.path):
                self._add_curve([*keys.values(), method, case], curve)
        cells = {**answers, **keys, "method": method, "case": case, "inputs": self.plan.inputs}
        self.write(row, cells | {name: BETWEEN.join(answers.get(name, ())) for name in SENTENCES})

    def keep_curves(self) -> None:
        with writing(self.path):
            self._keep_curves()

    def _number_of(self, cells: Mapping[str, str]) -> int:
        if cells["inputs"] != self.plan.inputs:
            raise InputError(
                f"{self.path}: its rows come from different inputs (the member, the values, "
                f"the methods or the code). {ELSEWHERE}"
            )
        return self.plan.row_number(cells["case"], cells["method"])

    def _other_columns(self, found: list[str]) -> list[str]:
        least = [*self.plan.grid.values, *COLUMNS]
        if found == cells_of(line_of(least)) and not self.plan.check:
            return least
        raise InputError(
            f"{self.path}: holds another table, or a sweep with other keys or "
            f"{'without' if self.plan.check else 'with'} a check. {ELSEWHERE}"
        )

    def _add_curve(self, start: list[object], curve: Curve) -> None:
        lead = line_of(start).decode().rstrip("\n")
        points = zip(curve.deflection, curve.load, curve.shear, strict=True)
        with curves_path(self.path).open("ab") as file:
            if not file.tell():
                file.write(self.curve_header)
            file.write("".join(f"{lead},{x:.7g},{p:.7g},{v:.7g}\n" for x, p, v in points).encode())

    def _keep_curves(self) -> None:
        """Keep the curves of saved rows only. A curve is written before its row, so is whole."""
        path = curves_path(self.path)
        if not path.exists():
            return
        header, *lines = path.read_bytes().splitlines(keepends=True) or [b""]
        if tuple(cells_of(header)[-5:]) != CURVE_COLUMNS and not self.curve_header.startswith(
            header
        ):
            raise InputError(f"{path}: is in the way of the sweep's curves. Move or delete it.")
        kept: dict[int, list[bytes]] = {}
        for line in lines:
            try:
                method, case, *_ = line.decode().rsplit(",", 5)[1:]
                if line.endswith(b"\n") and self.offsets[row := self.plan.row_number(case, method)]:
                    kept.setdefault(row, []).append(line)
            except (ValueError, IndexError):
                continue
        if not kept:
            path.unlink()
            return
        with replacing(path) as draft:
            draft.write_bytes(header + b"".join(b"".join(kept[row]) for row in sorted(kept)))


def _cell(value: object) -> object:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return value if is_number else as_written(value)
