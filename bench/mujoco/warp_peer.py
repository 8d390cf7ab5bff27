"""MuJoCo Warp's batch ray tracer on its CPU device, with all that the workload does not need switched off."""

from importlib.metadata import version

import mujoco_warp as mjw
import numpy as np
import warp as wp
from scene import Setup, build_model


class Peer:
    def __init__(self, setup: Setup) -> None:
        wp.config.log_level = wp.LOG_WARNING
        wp.set_device("cpu")
        host_model = build_model(setup)
        world_count = int(np.prod(setup["tileCount"]))
        self.model = mjw.put_model(host_model)
        self.data = mjw.make_data(host_model, nworld=world_count)
        self.context = mjw.create_render_context(
            host_model,
            nworld=world_count,
            cam_res=tuple(setup["tileSize"]),
            render_rgb=True,
            render_depth=False,
            render_seg=False,
            use_textures=False,
            enable_specular=False,
            enable_emission=False,
        )
        self.description = f"MuJoCo Warp {version('mujoco-warp')}, on the CPU device of Warp {wp.__version__}"

    def simulate(self, positions: np.ndarray, quaternions: np.ndarray) -> None:
        self.data.mocap_pos.assign(positions)
        self.data.mocap_quat.assign(quaternions)
        mjw.kinematics(self.model, self.data)
        mjw.camlight(self.model, self.data)

    def draw(self) -> None:
        mjw.refit_bvh(self.model, self.data, self.context)
        mjw.render(self.model, self.data, self.context)
        self.pixels = self.context.rgb_data.numpy()

    def pictures(self) -> np.ndarray:
        # A pixel is packed as 0xAARRGGBB.
        return self.pixels.view(np.uint8).reshape(-1, 4)[:, 2::-1]
