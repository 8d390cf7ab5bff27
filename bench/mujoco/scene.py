"""A workload's scene as a MuJoCo model, in which every object and the camera is a mocap body."""

from typing import Any

import mujoco
import numpy as np

# What `Setup` in setup.ts describes.
Setup = dict[str, Any]


def build_model(setup: Setup) -> mujoco.MjModel:
    spec = mujoco.MjSpec()
    spec.memory = 1 << 18
    spec.visual.headlight.active = 0
    spec.visual.quality.offsamples = 0
    spec.visual.quality.shadowsize = 0
    spec.visual.global_.offwidth, spec.visual.global_.offheight = np.multiply(setup["tileSize"], setup["tileCount"])
    # MuJoCo states the clip planes as multiples of the model's extent.
    spec.stat.extent = 1
    spec.visual.map.znear, spec.visual.map.zfar = setup["near"], setup["far"]

    light = setup["light"]
    spec.worldbody.add_light(
        type=mujoco.mjtLightType.mjLIGHT_DIRECTIONAL,
        dir=np.negative(light["towardsLight"]),
        diffuse=[light["intensity"]] * 3,
        ambient=[light["ambient"]] * 3,
        specular=[0, 0, 0],
        castshadow=False,
    )
    for index, item in enumerate(setup["objects"]):
        mesh = spec.add_mesh(name=str(index), file=item["file"])
        mesh.inertia = mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL
        body = spec.worldbody.add_body(mocap=True)
        body.add_geom(type=mujoco.mjtGeom.mjGEOM_MESH, meshname=mesh.name, rgba=item["color"], contype=0, conaffinity=0)
    spec.worldbody.add_body(mocap=True).add_camera(fovy=setup["fieldOfView"])
    return spec.compile()
