"""The Python half of bench/python.ts. It reads the workload, then frame numbers, and answers each with a line."""

import hashlib
import json
import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

import manyview


def matrices(column_major: ArrayLike, *shape: int) -> NDArray[np.float32]:
    """In C order, as a simulator would have them, so that transposing is part of what is timed."""
    return np.array(column_major, np.float32).reshape(*shape, 4, 4).swapaxes(-1, -2).copy()


workload = json.loads(input())
count = len(workload["templates"])
projection = matrices(workload["projection"])
transformations = [matrices([scene["transformations"] for scene in step], count, -1) for step in workload["steps"]]
views = [matrices([scene["view"] for scene in step], count) for step in workload["steps"]]

with manyview.create_renderer(
    scene_count=count, tile_size=workload["tileSize"], shading="lambert", ambient=workload["ambient"]
) as renderer:
    for name, path in workload["files"].items():
        renderer.add_file(path, whole=True, name=name)
    for scene, names in enumerate(workload["templates"]):
        for name in names:
            renderer.add_mesh_hierarchy(scene, name)
        renderer.add_light(scene, "directional", **workload["sun"])
    print("{}", flush=True)

    frame = None
    for number in map(int, sys.stdin):
        start = time.perf_counter()
        frame = renderer.step(transformations[number], projections=projection, views=views[number], into=frame)
        milliseconds = 1000 * (time.perf_counter() - start)
        assert frame.color is not None
        digest = hashlib.sha1(frame.color.data).hexdigest()
        print(json.dumps({"milliseconds": milliseconds, "digest": digest}), flush=True)
