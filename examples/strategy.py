#!/usr/bin/env python3
"""A strategy for far --strategy: try every DFA of the size asked for."""

import itertools
import json
import sys
from collections.abc import Iterator

DFA = list[list[int]]
Rules = dict[tuple[int, int], tuple[int, str, int]]  # (state, read): (write, move, next)


def tables(states: int, symbols: int, edges: tuple[int, ...] = (0,)) -> Iterator[DFA]:
    """Yields each DFA that ignores leading blanks, with its states named in order."""
    named = max(edges) + 1
    if len(edges) == named * symbols:
        yield [list(edges[q * symbols : (q + 1) * symbols]) for q in range(named)]
        return
    for target in range(min(named + 1, states)):
        yield from tables(states, symbols, (*edges, target))


def proves(rules: Rules, dfa: DFA, onward: str) -> bool:
    """Grows the pairs of a head and what may lie ahead of it, until they are closed or one halts."""
    blanks = (-1, -1, -1)
    ahead = {blanks: {blanks}, (0, 0, 0): {blanks}}  # a head is (DFA state, state, read)
    size = 0
    while size != (size := sum(map(len, ahead.values()))):
        for head in list(ahead)[1:]:
            if head[1:] not in rules:
                return False
            write, move, state = rules[head[1:]]
            if move == onward:
                for cell in list(ahead[head]):
                    read = 0 if cell == blanks else rules[cell[1:]][0]
                    ahead.setdefault((dfa[head[0]][write], state, read), set()).update(ahead[cell])
                continue
            for q, read in itertools.product(range(len(dfa)), range(len(dfa[0]))):
                if dfa[q][read] == head[0]:
                    ahead.setdefault((q, state, read), set()).add(head)
    return True


def answer(machine: str, size: int) -> dict[str, str | DFA]:
    rows = machine.split("_")
    symbols = len(rows[0]) // 3
    rules: Rules = {}
    for state, read in itertools.product(range(len(rows)), range(symbols)):
        write, move, letter = rows[state][3 * read : 3 * read + 3]
        if 0 <= ord(letter) - ord("A") < len(rows):
            rules[state, read] = (int(write), move, ord(letter) - ord("A"))
    for dfa, direction in itertools.product(tables(size, symbols), "RL"):
        if proves(rules, dfa, direction):
            return {"direction": direction, "dfa": dfa}
    return {"outcome": "exhausted"}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(answer(request["machine"], request["size"])), flush=True)
