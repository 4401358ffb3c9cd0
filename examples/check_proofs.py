#!/usr/bin/env python3
"""Check the output of `far export --format json`, following docs/formats.md.

Usage: check_proofs.py FILE
Exits with 0 if every proof holds. It shares nothing with far.
"""
import json
import re
import sys
from collections.abc import Iterator


KEYS = ("machine", "id", "direction", "dfa", "nfa", "accepted", "steady_state")
RULE = r"(?:[0-9][LR][A-Z]|---)"
States = frozenset[int]


class Members(list):
    """A JSON object as it was written, so that a repeated key can be seen."""


def need(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def fields(members: object) -> dict[str, object]:
    """Return a proof's fields, if no other JSON reader could see different ones."""
    need(isinstance(members, Members), "it is not an object")
    found = {}
    for key, value in members:
        need(key not in found, f"the key {key!r} comes twice")
        need(key in KEYS or key.casefold() not in KEYS, f"the key {key!r} must be written {key.casefold()!r}")
        found[key] = value
    return found


def lists(value: object, name: str) -> list:
    need(type(value) is list, f"{name} holds {value!r:.30}, which is not a list")
    return value


def integers(value: object, name: str) -> list[int]:
    for item in lists(value, name):
        need(type(item) is int, f"{name} holds {item!r:.30}, which is not an integer")
    return value


def rules(machine: str, direction: str) -> Iterator[tuple]:
    """Yield (f, r, w, move, t); move is None for a halting rule."""
    rows = machine.split("_")
    for f, row in enumerate(rows):
        need(len(row) == len(rows[0]), "the rows of the machine differ in length")
        for r in range(len(row) // 3):
            w, move, t = row[3 * r:3 * r + 3]
            if w == "-" or ord(t) - ord("A") >= len(rows):
                yield f, r, None, None, None
            else:
                need(int(w) < len(row) // 3, "a rule writes a symbol that the machine lacks")
                yield f, r, int(w), "R" if move == direction else "L", ord(t) - ord("A")


def check(proof: dict[str, object]) -> None:
    machine, dfa = proof["machine"], [integers(row, "dfa") for row in lists(proof["dfa"], "dfa")]
    need(re.fullmatch(f"{RULE}{{2,10}}(?:_{RULE}{{2,10}}){{0,25}}", machine), "the machine is not in the standard form")
    states, symbols = machine.count("_") + 1, len(machine.split("_")[0]) // 3
    size = len(lists(proof["nfa"], "nfa")[0])
    everything = frozenset(range(size))

    def as_set(members: object, name: str) -> States:
        found = everything if members == "all" else frozenset(integers(members, name))
        need(found is everything or found <= everything, "an NFA state is out of range")
        return found

    def holds(larger: States, smaller: States) -> bool:
        return larger is everything or larger >= smaller

    nfa = [[as_set(row, "nfa") for row in lists(matrix, "nfa")] for matrix in proof["nfa"]]
    accepted, steady = as_set(proof["accepted"], "accepted"), as_set(proof["steady_state"], "steady_state")
    need(proof["direction"] in ("L", "R"), "the direction is neither L nor R")
    need(len(nfa) == symbols and all(len(matrix) == size for matrix in nfa), "the NFA has the wrong shape")
    need(size >= states * len(dfa), "the NFA is too small")
    need(all(len(row) == symbols and all(0 <= q < len(dfa) for q in row) for row in dfa), "the DFA is not total")

    need(dfa[0][0] == 0, "leading blanks are not ignored")
    for i, row in enumerate(nfa[0]):
        leads_in = bool(accepted) if row is everything else not row.isdisjoint(accepted)
        need(leads_in == (i in accepted), "trailing blanks are not ignored")
    need(not steady.isdisjoint(accepted), "the steady state is not accepted")
    for matrix in nfa:
        need(all(any(j in matrix[i] for i in steady) for j in steady), "the steady state is not steady")
    for f, r, w, move, t in rules(machine, proof["direction"]):
        for q, targets in enumerate(dfa):
            row = nfa[r][states * q + f]
            if move is None:
                need(holds(row, steady), "a halting rule is not accepted")
            elif move == "R":
                need(states * targets[w] + t in row, "a right rule is not closed")
            else:
                for b, target in enumerate(targets):
                    row = nfa[r][states * target + f]
                    need(row is everything or all(row >= nfa[w][j] for j in nfa[b][states * q + t]),
                         "a left rule is not closed")
    need(0 not in accepted, "the blank tape is accepted")


def main(path: str) -> int:
    with open(path, encoding="utf-8") as file:
        proofs = lists(json.load(file, object_pairs_hook=Members), "the file")
    rejected = 0
    for number, proof in enumerate(proofs, 1):
        try:
            check(fields(proof))
        except (ValueError, LookupError, TypeError) as error:
            rejected += 1
            print(f"proof {number}: rejected: {error}", file=sys.stderr)
    print(f"{len(proofs) - rejected} accepted, {rejected} rejected")
    return 1 if rejected else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
