"""What a report opens with: the best speedup on each workload, and what stands in its way."""

from dataclasses import dataclass, replace
from typing import Any, Optional

from .diagnosis import TOO_SMALL_SECONDS, cause
from .results import Cell, Estimate, grouped, over_seeds, widest
from .stack import SLOWER, Stack, Stacks
from .variants import BASE, traits

# A speedup within this share of a bound has reached it.
NEAR = 0.9
# Within one die, a cache line moves in a few tens of nanoseconds.
SLOW_LINK_NANOSECONDS = 100


@dataclass(frozen=True)
class Finding:
    workload: str
    seeds: list[Cell]  # of the fastest variant, on its most threads
    speedup: Estimate
    ceiling: Optional[Estimate]
    sequential_seconds: float
    stack: Optional[Stack]
    rivals: tuple[str, ...] = ()  # the variants that it is not shown to be faster than

    def verdict(self) -> str:
        if not self.rivals:
            return f"{self.seeds[0].label} ×{self.threads}"
        return f"cannot tell: {self.seeds[0].label} ×{self.threads}, or {' or '.join(self.rivals)}"

    @property
    def threads(self) -> int:
        return self.seeds[0].threads

    def limit(self, core_to_core_ns: Optional[float]) -> str:
        """Whether the machine or the algorithm keeps the speedup from the ideal."""
        if self.sequential_seconds < TOO_SMALL_SECONDS:
            return f"The workload: sequential takes only {1000 * self.sequential_seconds:.2g} ms."
        if self.seeds[0].oversubscribed:
            return "The machine: there were more threads than cores."
        if self.speedup.value >= NEAR * self.threads:
            return f"Neither: this is {self.speedup.value / self.threads:.0%} of the ideal."
        why = cause(self.seeds, self.stack)
        if self.ceiling is None:
            return f"Unknown, since no ceiling was measured. {why}"
        share = f"{self.speedup.value / self.ceiling.value:.0%} of what independent runs gain"
        if self.speedup.value >= NEAR * self.ceiling.value:
            return f"The machine: this is {share}."
        sentences = [f"The algorithm: this is {share}.", why]
        is_in_table = (
            self.stack is not None
            and self.stack.ranked_causes()[0] == SLOWER
            and self.stack.largest_of(SLOWER).phase == "merge"
        )
        if is_in_table and core_to_core_ns and core_to_core_ns >= SLOW_LINK_NANOSECONDS:
            sentences.append(
                f"Its threads share a table, and here a cache line takes {core_to_core_ns:.0f} ns"
                " between cores, which independent runs do not pay."
            )
        return " ".join(sentences)


def is_slower(cell: Cell, best: Cell) -> bool:
    """By their ratio where the folder has it, and otherwise by intervals that do not meet."""
    ratio = cell.estimate("over_fastest")
    if ratio and best.row.number("over_fastest") == 1 and cell.threads == best.threads:
        return ratio.low is not None and ratio.low > 1
    own, bests = cell.estimate("speedup"), best.estimate("speedup")
    return bool(own and bests and own.high and bests.low and own.high < bests.low)


def beats(best: Finding, other: Finding) -> bool:
    """On every seed."""
    bests = {cell.workload: cell for cell in best.seeds}
    return all(c.workload in bests and is_slower(c, bests[c.workload]) for c in other.seeds)


def best_of(workload: str, cells: list[Cell]) -> Optional[Finding]:
    base = over_seeds([cell for cell in cells if cell.variant == BASE], "median_seconds")
    findings = []
    for variant, own in grouped(cells, lambda cell: cell.variant).items():
        seeds = widest(own)
        speedup = over_seeds(seeds, "speedup")
        if base and speedup and traits(variant).is_parallel and seeds[0].threads > 1:
            ceiling = over_seeds(seeds, "ceiling")
            stack = Stacks(cells).of(seeds)
            findings.append(Finding(workload, seeds, speedup, ceiling, base.value, stack))
    if not findings:
        return None
    best, *others = sorted(findings, key=lambda finding: -finding.speedup.value)
    return replace(best, rivals=tuple(f.seeds[0].label for f in others if not beats(best, f)))


def findings_of(cells: list[Cell]) -> list[Finding]:
    workloads = grouped(cells, lambda cell: cell.title)
    return [best for title, own in workloads.items() if (best := best_of(title, own))]


def core_to_core_ns(machine: dict[str, Any]) -> Optional[float]:
    value = machine.get("core_to_core_ns")
    return float(value) if isinstance(value, (int, float)) else None
