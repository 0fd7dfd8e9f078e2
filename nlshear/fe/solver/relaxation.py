"""Relaxing a large model round its worst unbalanced forces, before each iteration.

A crack that closes is thousands of times stiffer than the factor takes it to be. A few such cells
cut short the move of the whole body, and a finer mesh has more of them. Some sweeps over those
cells alone let them settle, for much less than the iterations that they would cost.
"""

import numpy as np

from nlshear.fe.model.assembly import Model
from nlshear.fe.model.matrix import aligned
from nlshear.fe.model.threads import Program
from nlshear_kernels import elements, patches
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import Floats, Singles

_SWEEPS = 10
_HASTE = 3.0  # over the sum of a row of the stiffness; with their momentum, moves grow from 3.4


class Relaxation:
    """`program` relaxes the patch, and leaves the whole model's forces to be gathered."""

    def __init__(self, model: Model, vectors: Singles, sums: Floats) -> None:
        team, axes, cells = model.team, model.continuum.axes, model.continuum.cells
        u, forces = model.u.reshape(-1, WIDTH), model.forces.reshape(team.parts, -1, WIDTH)
        motion, stirring = aligned((patches.ROWS, *u.shape)), np.zeros(len(u), np.uint32)
        # A loaded unknown stays, or the load would move.
        free = (model.pattern == 0) & (model.held == 0)
        mobility = _HASTE / model.greatest_stiffness()[: model.size - 1]
        motion[patches.MOBILITY].ravel()[: model.size - 1] = free[:-1] * mobility

        unknowns = cells[0].swapaxes(1, 2).ravel()
        order = np.argsort(unknowns, kind="stable")
        starts = unknowns[order].searchsorted(np.arange(u.size + 1))
        mesh = starts.astype(np.uint32), (order // cells[0].shape[1]).astype(np.uint32), unknowns
        count = len(cells[0]) * WIDTH
        marks, patch = np.zeros(count, np.uint32), np.zeros(count + WIDTH, np.uint32)
        bounds = np.zeros((2, team.parts + 1), np.uint32)
        copies = tuple(aligned(array.shape, array.dtype) for array in cells)
        packs = []
        for array, copy in zip(cells, copies, strict=True):
            fields = array.size // count
            strides = (count, WIDTH) if array is cells[2] else (WIDTH, fields * WIDTH)
            flat = (each.reshape(-1).view(np.uint32) for each in (array, copy))
            packs.append((*flat, (fields, *strides)))

        links = model.link_set.add_forces(team, model.u, model.forces)
        evaluate, pack, sweep = [], [], []
        for part, force in enumerate(model.forces):
            own, tiles = bounds[:, part : part + 2]
            sweep.append([(patches.sweep, vectors, motion, stirring, forces, u, tiles)])
            pack.append([(patches.pack, patch, own, *each) for each in packs])
            evaluate.append([(elements.add_forces, axes, copies, own, model.u, force), links[part]])
        shares = team.shares(len(u))
        choose = patches.choose, vectors, sums.ravel(), mesh, motion, stirring, marks, patch, bounds
        take_out = [[(patches.take_out, vectors, forces, *own)] for own in shares]
        put_back = [[(patches.put_back, vectors, motion, stirring, forces, *own)] for own in shares]
        self.program = Program(team, [[choose]], pack, evaluate, take_out).then(
            *[Program(team, sweep, evaluate)] * (_SWEEPS - 1),
            Program(team, sweep, put_back, evaluate),
        )
