"""Steps a scene of one arm, many times over, by joint values or by the matrices that those lead to."""

import json
import time

import numpy as np
from turns import answer, questions

import manyview

FRAMES = 4
SIZE = 32

workload = json.loads(input())
count = workload["sceneCount"]

with manyview.create_renderer(scene_count=count, tile_size=(SIZE, SIZE), shading="lambert") as renderer:
    scenes = renderer.scenes
    arms = manyview.load_robot(renderer, workload["urdf"]).add(scenes)
    renderer.add_light(scenes, "directional", direction=(1, 1, -2))
    centre = (SIZE - 1) / 2
    projection = manyview.projection_from_intrinsics(
        fx=SIZE, fy=SIZE, cx=centre, cy=centre, width=SIZE, height=SIZE, near=0.01, far=10
    )
    renderer.update_camera(scenes, projection, manyview.look_at([0.8, -0.8, 0.6], [0, 0, 0.3], [0, 0, 1]))

    joints = np.random.default_rng(0).uniform(0, [1, 1, 1, 1, 1, 0.03], (FRAMES, count, 6))
    transformations = []
    for values in joints:
        arms.set_joints(values)
        transformations.append(renderer.transformations(scenes))

    frame = None
    for question, _ in questions():
        # Each turn starts from another pose, so a step that moved nothing would show in the picture.
        number = question["round"] % FRAMES
        arms.set_joints(joints[number - 1])
        start = time.perf_counter()
        if question["by"] == "joints":
            frame = renderer.step(joints=joints[number], into=frame)
        else:
            frame = renderer.step(transformations[number], into=frame)
        answer(time.perf_counter() - start, frame)
