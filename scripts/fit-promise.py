#!/usr/bin/env python3
"""Fits the network that rates the ladders of the summary search.

It needs Go and NumPy, and is run from the root of the repository:

    scripts/fit-promise.py split LIST... > tune.txt 2> held-out.txt
    scripts/fit-promise.py trace tune.txt 5 round1.trace
    scripts/fit-promise.py fit round1.trace

`split` deals the machines into two halves, and keeps near-copies together. A
line of a list is a machine and, if one is known, a setting that proves it.
`trace` runs the search at a level with today's weights, and records each turn
of each ladder. `fit` writes far/summary/weights.go. Better weights find more
proofs to learn from, so trace again and fit on all the traces.
"""

import argparse
import hashlib
import itertools
import os
import re
import subprocess
import sys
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


def split(lists: list[Path]) -> None:
    """Prints one half to standard output, and the other to standard error."""
    lines: dict[str, str] = {}
    for path in lists:
        for line in path.read_text().splitlines():
            if line.split():
                machine = line.split()[0]
                lines[machine] = max(lines.get(machine, ""), line.strip(), key=len)
    group = {machine: machine for machine in lines}
    for a, b in itertools.combinations(sorted(lines), 2):
        if group[a] != group[b] and distance(a.split("_"), b.split("_")) <= 3:
            kept, gone = sorted((group[a], group[b]))
            group = {machine: kept if name == gone else name for machine, name in group.items()}
    for machine, line in lines.items():
        held_out = hashlib.sha256(group[machine].encode()).digest()[0] % 2
        print(line, file=sys.stderr if held_out else sys.stdout)


def trace(machines: Path, level: int, out: Path) -> None:
    settings = {"FAR_TRACE_LIST": str(machines.resolve()), "FAR_TRACE_LEVEL": str(level), "FAR_TRACE_OUT": str(out.resolve())}
    subprocess.run(["go", "test", "./far/summary", "-v", "-count=1", "-timeout=0", "-run=TestWriteTraces"], env=os.environ | settings, check=True)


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
    def row(weights: Floats) -> str:
        return "{" + ", ".join(str(round(float(w) * WEIGHT_UNIT)) for w in weights) + "}"

    Path("far/summary/weights.go").write_text(
        "// Code generated by scripts/fit-promise.py. DO NOT EDIT.\n\npackage summary\n\nvar inputWeights = [inputs]layer{\n"
        + "".join(f"\t{row(weights)},\n" for weights in first)
        + f"}}\n\nvar outputWeights = [{HIDDEN}]promise{row(second)}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("split").add_argument("lists", type=Path, nargs="+")
    tracing = commands.add_parser("trace")
    for name, kind in (("list", Path), ("level", int), ("out", Path)):
        tracing.add_argument(name, type=kind)
    commands.add_parser("fit").add_argument("traces", type=Path, nargs="+")
    args = parser.parse_args()
    if args.command == "split":
        split(args.lists)
    elif args.command == "trace":
        trace(args.list, args.level, args.out)
    else:
        write(*fit(read(args.traces), epochs=20, decay=0.01, seed=1))


if __name__ == "__main__":
    main()
