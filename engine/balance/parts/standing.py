"""The room that a part leaves, as the block packer sees it: the units that stay are loaded already."""

import numpy as np

from engine.place.packing.layout import PLACED, State, X, Y, Z
from engine.place.packing.workspace import Workspace
from engine.solving.records import Array, record_type

# In grid steps, from the body's corner. `bears` is the weight that its top takes for each unit of area.
STANDING = record_type(triple="low high", real="weight bears", whole="stage")


def state_around(workspace: Workspace, standing: Array, pieces: Array) -> State:
    """With so many pieces of each kind to load, in places where no standing unit is in their way."""
    state, outline = workspace.empty_state(pieces), _merged(standing)
    state.placed[: len(outline)] = outline
    state.totals["placed"] = workspace.rules["standing"] = len(outline)
    state.totals["weight"] = standing["weight"].sum()
    shadows = outline.copy()  # where a standing box would be in a new one's way
    shadows["low"][:, [X, Z] if workspace.rules["rear"] else Z] = 0
    workspace.build_around(state, outline, shadows)
    moments = standing["weight"][:, None] * (standing["low"] + standing["high"]) / 2
    for name, column in (("weight", standing["weight"]), ("moment_x", moments[:, X]), ("moment_y", moments[:, Y])):
        state.stages[name] = np.bincount(standing["stage"], column, len(state.stages))
    return state


def _merged(standing: Array) -> Array:
    """Each placement looks at every standing box, so those for one stop that meet face to face become one."""
    boxes = np.zeros(len(standing), PLACED)
    for name in ("low", "high", "stage", "bears"):
        boxes[name] = standing[name]
    for axis, others in ((Z, [X, Y]), (Y, [X, Z]), (X, [Y, Z])) if len(boxes) else ():
        faces = np.column_stack((boxes["low"][:, others], boxes["high"][:, others], boxes["stage"]))
        order = np.lexsort((boxes["low"][:, axis], *faces.T))
        boxes, faces = boxes[order], faces[order]
        apart = (faces[1:] != faces[:-1]).any(axis=1) | (boxes["low"][1:, axis] != boxes["high"][:-1, axis])
        firsts, highs = np.flatnonzero(np.append(True, apart)), boxes["high"][np.append(apart, True)]
        boxes, bears = boxes[firsts], np.minimum.reduceat(boxes["bears"], firsts)
        boxes["high"], boxes["bears"] = highs, bears
    return boxes
