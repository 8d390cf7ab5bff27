"""The Python half of resets.ts. It reads the random values, and then the names of tasks."""

import json
import time

import numpy as np
from turns import answer, matrices, questions

import manyview

workload = json.loads(input())
names, tints, directions, colors, ambients = (
    np.array(workload[key]) for key in ("names", "tints", "directions", "colors", "ambients")
)
poses = matrices(workload["poses"], *names.shape)
projection, view = matrices(workload["projection"]), matrices(workload["view"])
nodes = np.arange(names.shape[1])

with manyview.create_renderer(scene_count=len(names), tile_size=(16, 16), shading="lambert") as renderer:
    renderer.add_mesh("box", manyview.box())
    renderer.add_mesh("sphere", manyview.sphere(segments=8, rings=4))
    renderer.add_mesh("cone", manyview.cone(segments=8))
    scenes = renderer.scenes

    for question, start in questions():
        if question["task"] == "setUp":
            renderer.clear(scenes)
            renderer.add_mesh_hierarchy(scenes[:, None], names, semantic_id=nodes + 1)
            renderer.add_light(scenes, "directional", direction=(0, -1, 0))
            renderer.update_camera(scenes, projection, view)
        else:
            renderer.set_appearance(scenes[:, None], nodes, tint=tints)
            renderer.set_transformation(scenes[:, None], nodes, poses)
            renderer.update_light(scenes, 0, direction=directions, color=colors)
            renderer.set_environment(scenes, ambient=ambients)
        answer(time.perf_counter() - start, renderer.step() if question["draw"] else None)
