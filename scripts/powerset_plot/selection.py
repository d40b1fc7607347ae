"""Which cells are drawn: those of chosen variants and workloads, from one folder or several."""

import copy
import os
from pathlib import Path
from typing import Callable

from .results import Cell, Results, grouped
from .style import FOLDER_DASHES
from .tables import InputError
from .variants import BASE, ORIGIN_MARK, plain_name, without_origin


def names_in(text: str, known: list[str], what: str) -> list[str]:
    """Commas part the names, but a name may hold commas too. The longest known one is meant."""
    parts, names = text.split(","), []
    while parts:
        ends = [end for end in range(len(parts), 0, -1) if ",".join(parts[:end]).strip() in known]
        if not ends:
            listed = "; ".join(known[:20]) + ("; …" if len(known) > 20 else "")
            raise InputError(f"there is no {what} {parts[0]!r}; the results have {listed}")
        names.append(",".join(parts[: ends[0]]).strip())
        parts = parts[ends[0] :]
    return names


def keep_named(
    cells: list[Cell], lists: list[str], what: str, names_of: Callable[[Cell], list[str]]
) -> list[Cell]:
    known = list(dict.fromkeys(name for cell in cells for name in names_of(cell)))
    wanted = {name for text in lists for name in names_in(text, known, what)}
    return [cell for cell in cells if not lists or wanted.intersection(names_of(cell))]


def chosen(cells: list[Cell], variants: list[str], workloads: list[str]) -> list[Cell]:
    """A variant's name stands for all its curves, and a sweep's for all its workloads."""
    cells = keep_named(cells, workloads, "workload", lambda c: [c.series, c.title, c.workload])
    return keep_named(
        cells, variants, "variant", lambda c: [plain_name(c.variant), without_origin(c.variant)]
    )


def short_names(folders: list[Path]) -> list[str]:
    paths = [folder.resolve() for folder in folders]
    if len(set(paths)) < len(paths):
        raise InputError("a folder is given twice")
    common = os.path.commonpath([path.parent for path in paths])
    return [str(path.relative_to(common)) for path in paths]


def overlaid(all_results: list[Results]) -> list[Cell]:
    """Each curve gets its folder's name. Its speedups stay those over that folder's sequential."""
    if len(all_results) > len(FOLDER_DASHES):
        raise InputError(f"at most {len(FOLDER_DASHES)} folders can be laid over each other")
    cells = []
    for origin, results in zip(short_names([each.folder for each in all_results]), all_results):
        for cell in (copy.copy(each) for each in results.cells):
            cell.origin = origin
            cell.variant += ORIGIN_MARK + origin
            cells.append(cell)
    return cells


def workloads_that_differ(cells: list[Cell]) -> list[str]:
    """Those whose name stands for DFAs of different sizes in different folders."""
    bases = (cell for cell in cells if cell.variant.startswith(BASE + ORIGIN_MARK))
    return [
        name
        for name, own in grouped(bases, lambda cell: cell.workload).items()
        if len({cell.row.number("dfa_states") for cell in own} - {None}) > 1
    ]
