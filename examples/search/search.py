"""A search for Spillway: spillway run --search "python3 search.py"."""
import json
import sys
from collections import defaultdict
from typing import Any

Json = dict[str, Any]


def gain(view: Json, entry: Json, hops: dict[str, int]) -> float:
    """How far these next hops would lower the sum of (utilization/peak)^8."""
    change: dict[int, float] = defaultdict(float)
    for sign, side in ((-1, entry["hops"]), (1, hops)):
        for via, weight in side.items():
            rate = sign * entry["flow"] * weight / sum(side.values())
            for index, share in entry["routes"][via]:
                change[index] += rate * share
    total = 0.0
    for index, more in change.items():
        link = view["links"][index]
        full = link["capacity"] * (view["peak"] or 1)
        total += (link["load"] / full)**8 - ((link["load"] + more) / full)**8
    return total


print(json.dumps({"version": 1}), flush=True)
for line in sys.stdin:
    view, moves = json.loads(line), []
    for entry in view["table"]:
        now = entry["hops"]
        for via in entry["routes"]:
            # Send everything to this neighbour, or a little more than now.
            for hops in ({via: 1}, {**now, via: now.get(via, 0) + 1}):
                score = gain(view, entry, hops)
                if score > 0.01 and len(hops) <= view["paths"]:
                    moves.append({"destination": entry["destination"],
                                  "hops": hops, "score": score})
    print(json.dumps({"id": view["id"], "moves": moves}), flush=True)
