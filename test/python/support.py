import base64
import json
import sys
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))

import manyview  # noqa: E402

# At 2 m a metre is 8 pixels, so the square covers 8x8 pixels in the middle of 32x24.
CAMERA = dict(fx=16, fy=16, cx=15.5, cy=11.5, width=32, height=24, near=0.1, far=100)
PROJECTION = manyview.projection_from_intrinsics(**CAMERA)
VIEW = manyview.look_at([0, 0, 2], [0, 0, 0])


def extent(image):
    """Left, top, right and bottom of what is not zero."""
    rows, columns = np.nonzero(image[..., 0])
    return [columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]


def square():
    """A glTF file of one white square, 1 m across, around the origin and facing +Z."""
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]], "<f4")
    data = np.pad(corners - 0.5, [(0, 0), (0, 1)]).tobytes() + corners.tobytes()
    floats = {"bufferView": 0, "componentType": 5126, "count": 6}
    return json.dumps(
        {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"name": "square", "mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}}]}],
            "accessors": [{**floats, "type": "VEC3"}, {**floats, "type": "VEC2", "byteOffset": 72}],
            "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
            "buffers": [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}],
        }
    ).encode()


def translation(x, y, z):
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


class TestCase(unittest.TestCase):
    def assert_refused(self, code, pattern, call, *args, **options):
        with self.assertRaisesRegex(manyview.ManyviewError, pattern) as caught:
            call(*args, **options)
        self.assertEqual(caught.exception.code, code)
        return caught.exception
