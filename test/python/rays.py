"""What MuJoCo's own ray caster sees through a camera."""

import mujoco
import numpy as np


def cast(model, data, camera, width, height):
    """Each pixel's geom plus 1, and its depth along the view axis. As in MuJoCo's pictures, the far plane clips."""
    focal = height / 2 / np.tan(np.radians(model.cam_fovy[camera]) / 2)
    origin, axes = data.cam_xpos[camera], data.cam_xmat[camera].reshape(3, 3)
    groups, geom = np.array([1, 1, 1, 0, 0, 0], np.uint8), np.zeros(1, np.int32)
    ids, depth = np.zeros((height, width), np.uint32), np.zeros((height, width))
    for row, column in np.ndindex(height, width):
        ray = axes @ [(column + 0.5 - width / 2) / focal, (height / 2 - row - 0.5) / focal, -1]
        length = np.linalg.norm(ray)
        distance = mujoco.mj_ray(model, data, origin, ray / length, groups, 1, -1, geom)
        if 0 <= distance / length <= model.vis.map.zfar * model.stat.extent:
            ids[row, column], depth[row, column] = geom[0] + 1, distance / length
    return ids, depth


def agreement(frame, scene, ids, depth):
    """The share of pixels that have the right geom, and depth within 1%."""
    right = (frame.semantic_id[scene, ..., 0] == ids) & (np.abs(frame.depth[scene, ..., 0] - depth) <= 0.01 * depth)
    return right.mean()
