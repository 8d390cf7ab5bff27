"""64 arms, each in a pose of its own, seen from their wrists. Run it from the checkout's root, after `pip install .`"""

import numpy as np

import manyview

renderer = manyview.create_renderer(scene_count=64, outputs=["color", "instance_id"], shading="lambert", ambient=0.3)
scenes, random = renderer.scenes, np.random.default_rng(0)
arms = manyview.load_robot(renderer, "assets/robots/arm.urdf").add(scenes)
renderer.add_mesh("table", manyview.plane(size=4, axis="z"))
renderer.add_mesh_hierarchy(scenes, "table", tint=random.uniform([0, 0, 0, 1], 1, (64, 4)))
renderer.add_light(scenes, "directional", direction=(1, 1, -2), shadow=True)
pinhole = manyview.projection_from_intrinsics(fx=64, fy=64, cx=63.5, cy=63.5, width=128, height=128, near=0.005, far=9)
renderer.update_camera(scenes, pinhole, np.eye(4), node=arms.node("wrist_camera"))

frame = renderer.step(joints=random.uniform([-1, 0, 1, 1, -1, 0.01], [1, 0.5, 1.5, 1.4, 1, 0.03], (64, 6)))
is_finger = frame.instance_id[0] == arms.node("left_finger")[0] + 1  # Each link has an id of its own.
print(frame.color.shape, is_finger.sum())  # (64, 128, 128, 4), and a count of pixels
