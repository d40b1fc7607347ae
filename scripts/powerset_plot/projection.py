"""A model of the self-speedup on more threads, from the work and span of each layer.

On p threads a layer takes at least max(span, work / p), and everything else stays serial. Barriers,
memory bandwidth and imbalance cost nothing in it, so it is an upper bound.
"""

import csv
import io
from dataclasses import dataclass

from .results import Results, grouped
from .stored import read_rows
from .tables import guarded
from .variants import traits

THREADS = (1, 2, 4, 8, 16, 32, 64)


@dataclass(frozen=True)
class Projection:
    workload: str
    variant: str
    seconds: float
    layers: list[tuple[float, float]]  # work and span
    measured: dict[int, float]  # self-speedups on 2 or more real cores

    def speedup(self, threads: int) -> float:
        saved = sum(work - min(work, max(span, work / threads)) for work, span in self.layers)
        return self.seconds / max(self.seconds - saved, self.seconds / threads)

    def errors(self) -> dict[int, float]:
        """How far the model lies above each measurement, as a fraction of it."""
        return {n: self.speedup(n) / value - 1 for n, value in self.measured.items()}


def read_projections(results: Results) -> list[Projection]:
    if not (results.folder / "layers.csv").exists():
        return []
    rows = read_rows(results.folder, "layers")
    layers = grouped(rows, lambda row: (row.text("workload"), row.text("variant")))
    projections = []
    for key, cells in grouped(results.cells, lambda c: (c.workload, c.variant)).items():
        if not traits(key[1]).projected or key not in layers:
            continue
        measured = {
            cell.threads: speedup.value
            for cell in cells
            if cell.threads > 1
            and not cell.oversubscribed
            and (speedup := cell.estimate("self_speedup"))
        }
        work_and_span = [
            (row.number("work_seconds") or 0.0, row.number("span_seconds") or 0.0)
            for row in layers[key]
        ]
        if seconds := layers[key][0].positive("run_seconds"):
            projections.append(Projection(*key, seconds, work_and_span, measured))
    return projections


def projection_csv(projections: list[Projection]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["workload", "variant", "threads", "model_self_speedup", "model_error"])
    for model in projections:
        errors = model.errors()
        for threads in sorted({*THREADS, *errors}):
            error = f"{errors[threads]:.4f}" if threads in errors else ""
            speedup = f"{model.speedup(threads):.4f}"
            writer.writerow([guarded(model.workload), model.variant, threads, speedup, error])
    return text.getvalue()
