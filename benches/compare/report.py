"""Results as Markdown tables, kept in a JSON file in which later runs replace the rows that they repeat."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from race import DIRECTIONS, Entrant, speedup

Cells = dict[str, str]
MISSED = "**missed**"

TITLES = {
    "calls": "The calls that models make, one thread",
    "dropin": "The same calls through the drop-in for SHTns, one thread",
    "sweep of methods": "The default plans that lose most to a forced method",
    "sweep of lengths": "The ring lengths that lose most to the next with no prime factor above 5",
    "batches": "Batches on the Gauss grids of models, one thread",
    "scalar": "One field, one thread",
    "threads": "One field, two threads each",
    "winds": "Winds and spin 2, one thread",
    "octahedral": "Batches on octahedral grids, IFS truncation, field index fastest, one thread",
    "healpix": "HEALPix, one field, one thread",
    "least-squares": "Least squares on HEALPix without a mask, one thread",
    "equiangular": "Analysis of equiangular fields to a lower degree, one thread",
    "once": "A grid, a plan and one transform, against one transform of ducc0",
    "shared-recurrence": "Winds and batches by the recurrence, one thread",
    "layouts": "Arrays as models hold them: time over that of the plain layout",
    "step": "A step of IFS: winds and a scalar with all derivatives, in blocks, and back",
    "sectors": "Every n-th order on a sector: share of the whole transform",
    "default plans": "Default plans on the Gauss grid, each built once on one thread",
    "recurrence": "The recurrence method: speed-up over the fastest peer",
    "poles": "The recurrence method near the poles: error of each ring against an extended-precision sum",
    "single": "Single precision: speed-up over double precision",
    "kernels": "Forced kernels: speed-up over the fastest peer, which keeps its widest vectors",
    "plans": "The cost of a butterfly plan",
    "auto": "The automatic choice: its time over that of the best forced method",
    "harmonics": "Harmonics at Cartesian points, one thread: time for a point without / with gradients",
    "one-point": "One point in a call: the sum of a series / all the harmonics",
    "products": "Exact products of 300 pairs of real fields, one thread",
    "refusal": "A forced butterfly that cannot fit",
    "rotation": "Rotations, each field by its own angles, one thread; errors of the highest degree",
    "orientations": "Functions of an orientation, one thread: synthesis / analysis of one field",
    "points": "Random points, one field, one thread: synthesis / its adjoint",
    "small-grids": "Small grids, 300 fields, one thread: synthesis / analysis of one field",
    "points-auto": "Random points, 32 fields: synthesis of one field by each method",
    "times": "Median times, round-trip errors (relative, 2-norm) and plans",
}


def seconds(value: float) -> str:
    if value < 0.9995e-7:
        return f"{value * 1e9:.3g} ns"
    scale, unit = (1, "s") if value >= 0.9995 else (1e3, "ms") if value >= 0.9995e-3 else (1e6, "µs")
    return f"{value * scale:.3g} {unit}"


def size(value: float) -> str:
    scale, unit = (1e9, "GB") if value >= 0.9995e9 else (1e6, "MB") if value >= 0.9995e6 else (1e3, "kB")
    return f"{value / scale:.3g} {unit}"


def error(value: float) -> str:
    return f"{value:.1e}"


def ratio(value: float) -> str:
    return f"{value:.2f}"


def _beside(value: str, target: str, met: bool) -> str:
    return f"{value} ({target})" if met else f"{value} ({target}, {MISSED})"


def at_least(value: float, target: float | None) -> str:
    return ratio(value) if target is None else _beside(ratio(value), f"≥ {target:g}", value >= target)


def pair(values: Iterable[float], show: Callable[[float], str] = ratio) -> str:
    """Synthesis / analysis."""
    return " / ".join(map(show, values))


def both_at_least(values: Sequence[float], target: float | None) -> str:
    if target is None:
        return pair(values)
    return _beside(pair(values), f"≥ {target:g}", all(v >= target for v in values))


def at_most(value: float, target: float | None, show: Callable[[float], str] = ratio) -> str:
    return show(value) if target is None else _beside(show(value), f"≤ {show(target)}", value <= target)


def both_at_most(values: Sequence[float], target: float) -> str:
    return _beside(pair(values), f"≤ {target:g}", all(v <= target for v in values))


def speedups(entrant: Entrant, rivals: Sequence[Entrant], target: float | None) -> Cells:
    return {
        name.capitalize(): at_least(speedup(entrant, rivals, direction), target)
        for direction, name in enumerate(DIRECTIONS)
    }


def fastest(entrants: Sequence[Entrant]) -> Entrant:
    return min(entrants, key=Entrant.mean_seconds)


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.tables: dict[str, dict[str, Any]] = json.loads(path.read_text()) if path.exists() else {}
        self.fresh: set[tuple[str, str]] = set()

    def add(self, table: str, key: Sequence[int | str], cells: Cells, **data: object) -> None:
        """The key names the row and sorts it. `data` holds unrounded figures."""
        name = json.dumps(key)
        self.tables.setdefault(table, {})[name] = {"cells": cells, **data}
        self.fresh.add((table, name))
        self.path.write_text(json.dumps(self.tables, indent=1, ensure_ascii=False))

    def forget(self, table: str, lmax: int) -> None:
        """Drops the rows whose keys start with this degree."""
        rows = self.tables.get(table, {})
        self.tables[table] = {name: row for name, row in rows.items() if json.loads(name)[0] != lmax}

    def add_times(self, case: str, entrants: Sequence[Entrant]) -> None:
        for entrant in entrants:
            lmax = entrant.problem.lmax
            times = [entrant.seconds(direction) for direction in (0, 1)]
            cells = {
                "Case": case,
                "Degree": str(lmax),
                "Library": entrant.name,
                "Synthesis": seconds(times[0]),
                "Analysis": seconds(times[1]),
                "Error": error(entrant.error),
                "Set-up": seconds(entrant.setup_seconds) if entrant.setup_seconds else "",
                "Plan": size(entrant.plan_bytes) if entrant.plan_bytes else "",
                "Rounds": str(len(entrant.samples[0])),
            }
            self.add("times", [case, lmax, entrant.name], cells, seconds=times, bytes=entrant.plan_bytes)

    def rows(self, table: str, only_fresh: bool = False) -> list[dict[str, Any]]:
        rows = self.tables.get(table, {})
        names = [name for name in rows if not only_fresh or (table, name) in self.fresh]
        return [rows[name] for name in sorted(names, key=json.loads)]

    def markdown(self, only_fresh: bool) -> str:
        parts = []
        for table, title in TITLES.items():
            rows = [row["cells"] for row in self.rows(table, only_fresh)]
            if rows:
                parts.append(f"### {title}\n\n{_table(rows)}\n")
        return "\n".join(parts)


def _table(rows: list[Cells]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([row.get(column, "") for column in columns] for row in rows)]
    widths = [max(len(line[i]) for line in lines) for i in range(len(columns))]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
