"""The fields of the full body, from the record of its modelled part."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats, Mesh
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.steel import Steel
from nlshear.fe.post.fields import Fields, Snapshot
from nlshear.fe.post.record import Record
from nlshear.fe.post.state import State, table_of
from nlshear.fe.solver.path import Path
from nlshear_kernels.layout import LINK_YIELD
from nlshear_kernels.softening import MEAN_STRAIN, MEAN_STRESS

_REVERSED = {4: (1, 0, 3, 2), 8: (1, 0, 3, 2, 5, 4, 7, 6)}  # a mirrored cell's corners


class _Snapshots(Sequence[Snapshot]):
    """Each is made when it is first asked for."""

    def __init__(self, make: Callable[[State], Snapshot], states: list[State]) -> None:
        self._make, self._states = cache(make), states

    def __len__(self) -> int:
        return len(self._states)

    def __getitem__(self, index: Any) -> Any:
        found = self._states[index]
        return tuple(map(self._make, found)) if isinstance(found, list) else self._make(found)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self[:],)


def fields(record: Record, deflection: Floats, path: Path) -> Fields:
    """What is made later keeps neither the model nor the path."""
    model, layout, cracks = record.model, record.model.layout, record.cracks
    node_dofs, bar_yield = model.node_dofs, model.links[: model.bar_count, LINK_YIELD].copy()
    loads, peak = [point.load for point in record.points], record.peak.index
    states = {state.index: state for state in (*record.states, record.peak, record.last)}
    held_stress, rising_stress = path.held_stress, path.rising_stress

    def snapshot(state: State) -> Snapshot:
        displacement, table = state.u[node_dofs[: len(layout.mesh.nodes)]], table_of(state.values)
        for axis in layout.mirrors:
            displacement = _with_image(displacement, axis)
        return Snapshot(
            loads[state.index],
            float(deflection[state.index]),
            layout.frame.turned(displacement),
            _tensors(table[:, MEAN_STRESS : MEAN_STRESS + 6], layout),
            _tensors(table[:, MEAN_STRAIN : MEAN_STRAIN + 6], layout),
            np.tile(cracks.widths(table).astype(np.float32), layout.copies),
            np.tile(state.link_stress[: len(bar_yield)], layout.copies),
        )

    def make() -> Fields:
        order, held = sorted(states), min(layout.held_load / loads[peak], 1)
        return Fields(
            *_whole(layout),
            np.tile(bar_yield, layout.copies),
            _tensors(held * held_stress + (1 - held) * rising_stress, layout),
            _Snapshots(snapshot, [states[index] for index in order]),
            order.index(peak),
        )

    return Fields.later(make)


def _whole(layout: Layout) -> tuple[Mesh, Floats]:
    """The mesh and the pieces of bar, mirrored back and in the member's frame."""
    mesh, frame, steel = layout.mesh, layout.frame, Steel.of(layout)
    bars = np.stack([steel.starts, steel.ends], axis=1)
    for axis in layout.mirrors:
        image = mesh.cells[:, _REVERSED[mesh.cells.shape[1]]] + len(mesh.nodes)
        mesh = Mesh(_with_image(mesh.nodes, axis), np.concatenate([mesh.cells, image]))
        bars = _with_image(bars, axis)
    turn = _REVERSED[mesh.cells.shape[1]] if frame.sign < 0 else slice(None)
    return Mesh(frame.to_member(mesh.nodes), mesh.cells[:, turn]), frame.to_member(bars)


def _with_image(vectors: Floats, axis: int) -> Floats:
    return np.concatenate([vectors, vectors * (1 - 2 * np.eye(vectors.shape[-1])[axis])])


def _tensors(values: NDArray[Any], layout: Layout) -> Floats:
    for axis in layout.mirrors:
        image = values.copy()
        image[:, (3 + axis, 3 + (axis + 2) % 3)] *= -1
        values = np.concatenate([values, image])
    values = values.copy()
    values[:, (3, 5)] *= layout.frame.sign
    return values[:, (0, 1, 3)] if layout.mesh.nodes.shape[1] == 2 else values
