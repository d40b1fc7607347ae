"""Speedup stacks (Eyerman, Du Bois and Eeckhout, 2012): why p threads gain less than p.

A run of T seconds on p threads has p * T seconds of thread time, and `sequential` needs less. The
surplus, divided by T, is p minus the speedup. Each part of the surplus is booked to one cause.
"""

import math
import statistics
from dataclasses import dataclass
from typing import Optional

from .results import METHOD_PHASES, Cell, grouped
from .variants import BASE

CAUSES = ("serial parts", "waiting", "extra work", "slower work")
SERIAL, WAITING, EXTRA, SLOWER = CAUSES
# These are timed on the calling thread alone, and the others on every thread.
WALL_PHASES = ("prepare", "numbering", "minimize")
THREAD_PHASES = ("expand", "merge", "grow", *METHOD_PHASES)


@dataclass(frozen=True)
class Loss:
    cause: str
    phase: str  # "wait" for the threads' idle time in the search
    speedup: float  # what it costs; below 0 where threads do better
    seconds: float  # of the phase in this run, and then in the run that it is held against
    seconds_before: float


@dataclass(frozen=True)
class Stack:
    threads: int
    speedup: float
    losses: list[Loss]

    def lost_to(self, cause: str) -> float:
        return sum(loss.speedup for loss in self.losses if loss.cause == cause)

    def ranked_causes(self) -> list[str]:
        return sorted(CAUSES, key=self.lost_to, reverse=True)

    def largest_of(self, cause: str) -> Loss:
        return max((each for each in self.losses if each.cause == cause), key=lambda e: e.speedup)


def phase_seconds(cell: Optional[Cell]) -> dict[str, float]:
    """Medians need not add up, so they are scaled to the median of the whole call."""
    if cell is None or not cell.seconds or not cell.phases():
        return {}
    phases = (*WALL_PHASES, *THREAD_PHASES, "wait")
    seconds = {phase: cell.row.number(f"{phase}_seconds") or 0.0 for phase in phases}
    if cell.has_method_phases:
        seconds["minimize"] = 0  # the phases make it up
    return {phase: part * cell.seconds / sum(seconds.values()) for phase, part in seconds.items()}


def stack_of(cell: Cell, base: Optional[Cell], alone: Optional[Cell]) -> Optional[Stack]:
    """`alone` is the same variant on one thread. Without it, its extra work counts as slower."""
    own, plain = phase_seconds(cell), phase_seconds(base)
    if not own or not plain:
        return None
    # A speedup that is paired by round is not quite the ratio of the medians.
    if speedup := cell.estimate("speedup"):
        factor = sum(plain.values()) / speedup.value / sum(own.values())
        own = {phase: part * factor for phase, part in own.items()}
    one = phase_seconds(alone) or plain
    threads, total = cell.threads, sum(own.values())
    losses = []

    def book(cause: str, phase: str, surplus: float, seconds: float, before: float) -> None:
        losses.append(Loss(cause, phase, surplus / total, seconds, before))

    for phase in WALL_PHASES:
        # What it takes beyond sequential's time holds up every thread.
        extra = threads * max(0.0, own[phase] - plain[phase])
        book(EXTRA, phase, extra, own[phase], plain[phase])
        book(SERIAL, phase, threads * own[phase] - plain[phase] - extra, own[phase], plain[phase])
    for phase in THREAD_PHASES:
        summed = threads * own[phase]
        book(EXTRA, phase, one[phase] - plain[phase], one[phase], plain[phase])
        book(EXTRA if phase == "rivals" else SLOWER, phase, summed - one[phase], summed, one[phase])
    idle = threads * own["wait"] - plain["wait"]
    outside = (cell.row.number("serial_seconds") or 0.0) - own["prepare"] - own["numbering"]
    serial = max(0.0, idle if cell.has_method_phases else min(idle, (threads - 1) * outside))
    book(SERIAL, "wait", serial, serial / max(1, threads - 1), 0)
    book(WAITING, "wait", idle - serial, (idle - serial) / threads, 0)
    return Stack(threads, sum(plain.values()) / total, losses)


def mean_of(stacks: list[Stack]) -> Stack:
    """The speedup is the geometric mean, as everywhere. These weights make the losses add up."""
    threads = stacks[0].threads
    speedup = statistics.geometric_mean(stack.speedup for stack in stacks)

    def logarithmic_mean(value: float) -> float:
        return (
            threads
            if math.isclose(value, threads)
            else (threads - value) / math.log(threads / value)
        )

    weights = [logarithmic_mean(speedup) / logarithmic_mean(stack.speedup) for stack in stacks]

    def mean(losses: tuple[Loss, ...]) -> Loss:
        return Loss(
            losses[0].cause,
            losses[0].phase,
            statistics.fmean(loss.speedup * weight for loss, weight in zip(losses, weights)),
            statistics.fmean(loss.seconds for loss in losses),
            statistics.fmean(loss.seconds_before for loss in losses),
        )

    return Stack(threads, speedup, [mean(alike) for alike in zip(*(s.losses for s in stacks))])


class Stacks:
    """Finds each cell's base and one-thread run among all the cells of a folder."""

    def __init__(self, cells: list[Cell]) -> None:
        alone = (cell for cell in cells if cell.threads == 1)
        self.alone = {key: own[0] for key, own in grouped(alone, self.key_of).items()}

    @staticmethod
    def key_of(cell: Cell) -> tuple[str, str]:
        return cell.workload, cell.variant

    def of(self, seeds: list[Cell]) -> Optional[Stack]:
        """The mean over the seeds. None if one of them has no phase times."""
        found = [
            stack_of(cell, self.alone.get((cell.workload, BASE)), self.alone.get(self.key_of(cell)))
            for cell in seeds
        ]
        stacks = [stack for stack in found if stack]
        return mean_of(stacks) if len(stacks) == len(seeds) else None
