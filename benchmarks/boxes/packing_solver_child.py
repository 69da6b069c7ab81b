"""Runs under Python 3.12 with `packingsolver`: reads a problem as JSON, and prints each better load on a line."""

import json
import resource
import sys
from typing import Any

from packingsolver import box


def turned(sides: list[int], rotation: Any) -> list[int]:
    """A rotation's name lists the item's sides as they lie along x, y and z."""
    return [sides["XYZ".index(letter)] for letter in rotation.name]


def main() -> None:
    order = json.load(sys.stdin)
    # Its own limit is looked at only now and then. This one also counts address space that is never used.
    resource.setrlimit(resource.RLIMIT_AS, (2 * order["megabytes"] * 2**20,) * 2)
    builder = box.InstanceBuilder()
    builder.set_objective(box.Objective.Knapsack)
    builder.add_bin_type(*order["body"], copies=1)
    sides = [kind["turns"][0] for kind in order["kinds"]]
    for kind, size in zip(order["kinds"], sides, strict=True):
        rotations = [rotation for rotation in box.Rotation if turned(size, rotation) in kind["turns"]]
        builder.add_item_type(*size, rotations=rotations, copies=kind["pieces"])

    def show(output: Any) -> None:
        items = output.solution.bin(0).items if output.solution.number_of_different_bins() else []
        rows = [[i.x, i.y, i.z, *turned(sides[i.item_type_id], i.rotation), i.item_type_id] for i in items]
        print(json.dumps(rows), flush=True)

    parameters = box.OptimizeParameters()
    parameters.time_limit, parameters.memory_limit_megabytes = order["seconds"], order["megabytes"]
    parameters.verbosity_level, parameters.new_solution_callback = 0, show
    show(box.optimize(builder.build(), parameters))


if __name__ == "__main__":
    main()
