"""The Python half of swarm.ts. It reads the workload, and then frame numbers."""

import json
import time

from turns import answer, matrices, questions

import manyview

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
    renderer.add_mesh_hierarchy(renderer.scenes[:, None], workload["templates"])
    renderer.add_light(renderer.scenes, "directional", **workload["sun"])

    frame = None
    for number, start in questions():
        frame = renderer.step(transformations[number], projections=projection, views=views[number], into=frame)
        answer(time.perf_counter() - start, frame)
