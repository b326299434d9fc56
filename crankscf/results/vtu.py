"""Quadratic tetrahedra and their nodal values as a compressed VTK file.

meshio writes base64, a third larger, and takes several times as long to compress.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from crankscf.arrays import Floats, Ints

_QUADRATIC_TETRAHEDRON = 24
_TYPES = {"f4": "Float32", "f8": "Float64", "i4": "Int32", "u1": "UInt8"}


def write_vtu(path: Path, points: Floats, cells: Ints, values: Mapping[str, Floats]) -> None:
    """Values keep five digits, which is more than the solver gives."""
    sections: dict[str, dict[str, Any]] = {
        "Points": {"Points": points.astype("<f4")},
        "Cells": {
            "connectivity": cells.astype("<i4").ravel(),
            "offsets": 10 * np.arange(1, len(cells) + 1, dtype="<i4"),
            "types": np.full(len(cells), _QUADRATIC_TETRAHEDRON, dtype="u1"),
        },
        "PointData": {name: _shortened(array) for name, array in values.items()},
    }
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" '
        'compressor="vtkZLibDataCompressor">',
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">',
    ]
    blocks: list[bytes] = []
    for section, arrays in sections.items():
        lines.append(f"<{section}>")
        for name, array in arrays.items():
            components = f' NumberOfComponents="{array.shape[1]}"' if array.ndim > 1 else ""
            lines.append(
                f'<DataArray type="{_TYPES[array.dtype.str[1:]]}" Name="{name}"{components} format="appended" '
                f'offset="{sum(map(len, blocks))}"/>'
            )
            blocks.append(_compressed(array.tobytes()))
        lines.append(f"</{section}>")
    lines += ["</Piece></UnstructuredGrid>", '<AppendedData encoding="raw">_']
    with path.open("wb") as file:
        file.writelines(["\n".join(lines).encode("ascii"), *blocks, b"\n</AppendedData>\n</VTKFile>\n"])


def _shortened(values: Floats) -> Any:
    """Single precision, rounded so that its last byte is zero."""
    bits = np.ascontiguousarray(values, dtype="<f4").view("<u4")
    return ((bits + np.uint32(0x80)) & np.uint32(0xFFFFFF00)).view("<f4")


def _compressed(raw: bytes) -> bytes:
    """One block, after the count of blocks and its three sizes. Such numbers hardly repeat, so none are sought."""
    packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
    packed = packer.compress(raw) + packer.flush()
    return np.array([1, len(raw), len(raw), len(packed)], dtype="<u8").tobytes() + packed
