#!/usr/bin/env python3
"""Fits the network that rates the ladders of the summary search.

It needs Go and NumPy, and is run from the root of the repository, with the
folder of the public lists that docs/benchmarks.md names:

    scripts/fit-promise.py DATA

That deals the hard machines into two halves, keeping near-copies together. It
starts from weights that rate all ladders alike, runs the search on one half and
records each turn of each ladder, and fits weights to that. Better weights find
more proofs to learn from, so it does this several times. It writes
far/summary/weights.go, without the hidden units that came to do nothing, and
prints how many of the other half the search then proves.
"""

import argparse
import csv
import hashlib
import itertools
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Indices = NDArray[np.intp]

INPUTS = 58  # as in far/summary/promise.go
SETTING_INPUTS = 18  # the first ones: the kind and the block size
LADDER_INPUTS = 34  # those that tell one ladder from another
RUNG, SPENT, SPENT_OFFSET = 40, 41, 13  # two of the inputs about the last closure
HEADER = 3  # machine, cost and closed, as in far/summary/trace_test.go
HIDDEN = 16
WEIGHT_UNIT = 256
LEVELS = (4, 4, 5)  # of the search, in each round
LN2 = float(np.log(2))


def distance(a: list[str], b: list[str]) -> int:
    """The fewest rules in which two machines differ, under any renaming of the states and a mirror."""
    if len(a) != len(b) or len(a[0]) != len(b[0]):
        return len(a) * len(a[0])
    best = len(a) * len(a[0])
    rules_a, rules_b = ([re.findall("...", row) for row in m] for m in (a, b))
    for start_a, start_b, mirror in itertools.product(range(len(a)), range(len(b)), (False, True)):
        # Walk both tables in step, and name the states of b as they are met.
        name, todo, same = {start_a: start_b}, [start_a], 0
        for state in todo:
            for x, y in zip(rules_a[state], rules_b[name[state]]):
                if "-" in x or "-" in y:
                    same += x == y
                elif x[0] == y[0] and (x[1] == y[1]) != mirror:
                    to_a, to_b = ord(x[2]) - ord("A"), ord(y[2]) - ord("A")
                    if to_a not in name and to_b not in name.values() and max(to_a, to_b) < len(a):
                        name[to_a] = to_b
                        todo.append(to_a)
                    same += name.get(to_a) == to_b
        best = min(best, len(a) * len(rules_a[0]) - same)
    return best


def hard_machines(data: Path) -> dict[str, str]:
    """Returns a line for each machine: its text and, if one is published, a setting that proves it."""
    lines = {machine: machine for machine in (data / "bb6-far-75.txt").read_text().split()}
    with (data / "far-settings.tsv").open() as rows:
        for row in csv.DictReader(rows, delimiter="\t"):
            lines[row["machine"]] = f"{row['machine']} direction=L,family={row['family']},{row['setting']}"
    return lines


def easy_machines(data: Path) -> list[str]:
    """Returns every 20th holdout of BB(5), so that the cheap settings keep their share."""
    with (data / "bb5-holdouts-2833.csv").open() as rows:
        return [row["machine"] for row in csv.DictReader(rows)][::20]


def split(lines: dict[str, str]) -> tuple[list[str], list[str]]:
    """Returns the lines to tune on, and the machines that are held out."""
    group = {machine: machine for machine in lines}
    for a, b in itertools.combinations(sorted(lines), 2):
        if group[a] != group[b] and distance(a.split("_"), b.split("_")) <= 3:
            kept, gone = sorted((group[a], group[b]))
            group = {machine: kept if name == gone else name for machine, name in group.items()}
    held_out = [machine for machine in lines if hashlib.sha256(group[machine].encode()).digest()[0] % 2]
    return [line for machine, line in lines.items() if machine not in held_out], held_out


def trace(machines: Path, level: int, out: Path) -> None:
    settings = {"FAR_TRACE_LIST": str(machines), "FAR_TRACE_LEVEL": str(level), "FAR_TRACE_OUT": str(out)}
    command = ["go", "test", "./far/summary", "-count=1", "-timeout=0", "-run=TestWriteTraces"]
    subprocess.run(command, env=os.environ | settings, check=True)


@dataclass
class Search:
    """The turns of one machine's ladders, in order, ladder by ladder."""

    machine: int  # a hash
    inputs: Floats
    costs: Floats  # log2 of the ladder's work, this turn's budget included
    work: Floats  # log2 of what the turn took, or its cost if it is the last
    ladders: Indices
    last: NDArray[np.bool_]
    winners: list[Indices]  # the turns of each ladder that closed
    weight: float = 1


def gather(machine: int, rows: NDArray[np.int32]) -> Search:
    """Sorts the rows of one machine. A turn that several traces hold counts once."""
    rows = rows[np.argsort(-rows[:, 2], kind="stable")]
    names = rows[:, HEADER : HEADER + LADDER_INPUTS] @ np.random.default_rng(0).integers(1 << 20, size=LADDER_INPUTS)
    distinct = np.unique((names * 1000 + rows[:, HEADER + RUNG] + (rows[:, HEADER + SPENT] != 0)) * 10_000 + rows[:, 1], return_index=True)[1]
    rows, names = rows[distinct], names[distinct]
    last = np.append(names[1:] != names[:-1], True)
    ladders = np.cumsum(last) - last
    inputs, costs = (rows[:, HEADER:] / 100).astype(np.float32), (rows[:, 1] / 100).astype(np.float32)
    work = np.where(last, costs, np.roll(inputs[:, SPENT], -1) + SPENT_OFFSET)
    winners = [np.arange(np.searchsorted(ladders, ladders[i]), i + 1) for i in np.flatnonzero(rows[:, 2])]
    return Search(machine, inputs, costs, work, ladders, last, winners)


def read(traces: list[Path]) -> list[Search]:
    """Returns the searches that found a proof."""
    by_machine: dict[int, list[NDArray[np.int32]]] = defaultdict(list)
    for path in traces:
        rows = np.fromfile(path, dtype="<i4").reshape(-1, HEADER + INPUTS)
        for part in np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1):
            by_machine[int(part[0, 0])].append(part)
    searches = [search for machine, parts in by_machine.items() if (search := gather(machine, np.concatenate(parts))).winners]
    # A hard machine counts for more, and one of many that the same ladder proves first for less.
    cheapest = [min(search.winners, key=lambda turns: search.costs[turns].max()) for search in searches]
    settings = [search.inputs[turns[0], :SETTING_INPUTS].tobytes() for search, turns in zip(searches, cheapest)]
    for search, turns, setting in zip(searches, cheapest, settings):
        search.weight = (float(search.costs[turns].max()) - 12) / 4 / settings.count(setting) ** 0.5
    return searches


def soft_max(x: Floats) -> tuple[float, Floats]:
    """Returns log2 of the sum of 2**x, and its gradient."""
    powers = np.exp((x - x.max()) * LN2)
    return float(x.max() + np.log2(powers.sum())), powers / powers.sum()


def log_work(search: Search, promise: Floats) -> tuple[float, Floats]:
    """Replays the schedule, a little blurred. Returns log2 of the work up to the first proof, and its gradient."""
    due = search.costs - promise
    latest = [soft_max(2 * due[turns]) for turns in search.winners]
    first, shares = soft_max(np.array([-when / 2 for when, _ in latest], dtype=np.float32))
    # A turn comes no sooner than those before it on its ladder.
    apart = due + 100.0 * search.ladders
    gate = np.maximum.accumulate(np.where(apart >= np.maximum.accumulate(apart), np.arange(len(due)), 0))
    # Past its last known turn, a ladder is taken to go on with the same promise.
    lead = np.exp2(np.clip(-first - due[gate], -20, 20))
    bend = np.where(search.last, lead, lead * lead)
    work = np.exp2(search.work) * lead * lead / (1 + bend)
    total = float(work.sum() + sum(share * 2 ** search.costs[turns[-1]] for turns, share in zip(search.winners, shares)) / 2)
    slope = work / total * (2 - np.where(search.last, 1, 2) * bend / (1 + bend))
    gradient = np.bincount(gate, slope, len(due)).astype(np.float32)
    for turns, (_, weights), share in zip(search.winners, latest, shares):
        gradient[turns] -= slope.sum() * share * weights
    return float(np.log2(total)), gradient


def fit(searches: list[Search], epochs: int, decay: float, seed: int) -> tuple[Floats, Floats]:
    """Minimises the mean logarithm of the work, by Adam with weight decay."""
    random = np.random.default_rng(seed)
    weights = [random.normal(0, 0.08, (INPUTS, HIDDEN)).astype(np.float32), random.normal(0, 0.3, HIDDEN).astype(np.float32)]
    means, squares = [np.zeros_like(w) for w in weights], [np.full_like(w, 1e-3) for w in weights]
    for epoch in range(epochs):
        rate, losses = 0.006 * (1 - epoch / epochs), []
        for i in random.permutation(len(searches)):
            hidden = np.maximum(searches[i].inputs @ weights[0], 0)
            loss, gradient = log_work(searches[i], hidden @ weights[1])
            losses.append(loss)
            gradient *= searches[i].weight
            steps = (searches[i].inputs.T @ ((hidden > 0) * gradient[:, None])) * weights[1], hidden.T @ gradient
            for w, mean, square, step in zip(weights, means, squares, steps):
                step += decay * w
                mean += 0.1 * (step - mean)
                square += 0.01 * (step * step - square)
                w -= rate * mean / np.sqrt(square + 1e-8)
    print(f"{len(searches)} machines; mean log2 of the work: {np.mean(losses):.2f}", file=sys.stderr)
    return weights[0], weights[1]


def write(first: Floats, second: Floats) -> None:
    """Leaves out a hidden unit whose weights together can move a promise by less than a hundredth for each unit of input."""
    reach = np.abs(second) * np.linalg.norm(first, axis=0)
    kept = np.flatnonzero((reach >= 0.01) | (np.arange(len(reach)) == reach.argmax()))

    def row(weights: Floats) -> str:
        return "{" + ", ".join(str(round(float(w) * WEIGHT_UNIT)) for w in weights[kept]) + "}"

    Path("far/summary/weights.go").write_text(
        "// Code generated by scripts/fit-promise.py. DO NOT EDIT.\n\npackage summary\n\nvar inputWeights = [inputs]layer{\n"
        + "".join(f"\t{row(weights)},\n" for weights in first)
        + f"}}\n\nvar outputWeights = [{len(kept)}]promise{row(second)}\n"
    )


def remake(data: Path, scratch: Path) -> None:
    tuning, held_out = split(hard_machines(data))
    (scratch / "tuning.txt").write_text("\n".join(tuning + easy_machines(data)))
    (scratch / "held-out.txt").write_text("\n".join(held_out))
    write(np.zeros((INPUTS, HIDDEN), np.float32), np.zeros(HIDDEN, np.float32))
    traces: list[Path] = []
    for level in LEVELS:
        traces.append(scratch / f"round-{len(traces)}.trace")
        trace(scratch / "tuning.txt", level, traces[-1])
        write(*fit(read(traces), epochs=20, decay=0.01, seed=1))
    subprocess.run(["go", "run", "./cmd/far", "bench", "--repeats=1", "--plan=summary:4", scratch / "held-out.txt"], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder of the public lists")
    with tempfile.TemporaryDirectory() as scratch:
        remake(parser.parse_args().data, Path(scratch))


if __name__ == "__main__":
    main()
