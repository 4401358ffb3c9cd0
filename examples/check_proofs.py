#!/usr/bin/env python3
"""Check the output of `far export --format json`, following docs/formats.md.

Usage: check_proofs.py FILE
Exits with 0 if every proof holds. It shares nothing with far.
"""
import json
import sys


def need(condition, complaint):
    if not condition:
        raise ValueError(complaint)


def rules(machine, direction):
    """Yield (f, r, w, move, t); move is None for a halting rule."""
    rows = machine.split("_")
    for f, row in enumerate(rows):
        need(len(row) == len(rows[0]), "the rows of the machine differ in length")
        for r in range(len(row) // 3):
            w, move, t = row[3 * r:3 * r + 3]
            if w == "-" or ord(t) - ord("A") >= len(rows):
                yield f, r, None, None, None
            else:
                need(move in "LR" and t.isupper(), "a rule is malformed")
                yield f, r, int(w), "R" if move == direction else "L", ord(t) - ord("A")


def check(proof):
    machine, dfa = proof["machine"], proof["dfa"]
    states, symbols = machine.count("_") + 1, len(machine.split("_")[0]) // 3
    size = len(proof["nfa"][0])
    everything = frozenset(range(size))

    def as_set(members):
        found = everything if members == "all" else frozenset(members)
        need(found is everything or found <= everything, "an NFA state is out of range")
        return found

    def holds(larger, smaller):
        return larger is everything or larger >= smaller

    nfa = [[as_set(row) for row in matrix] for matrix in proof["nfa"]]
    accepted, steady = as_set(proof["accepted"]), as_set(proof["steady_state"])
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


def main(path):
    with open(path, encoding="utf-8") as file:
        proofs = json.load(file)
    rejected = 0
    for number, proof in enumerate(proofs, 1):
        try:
            check(proof)
        except (ValueError, LookupError, TypeError) as error:
            rejected += 1
            print(f"proof {number}: rejected: {error}", file=sys.stderr)
    print(f"{len(proofs) - rejected} accepted, {rejected} rejected")
    return 1 if rejected else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
