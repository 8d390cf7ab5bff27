"""MuJoCo's own renderer, with one viewport for each scene and one readback."""

import mujoco
import numpy as np
from OpenGL import GL
from scene import Setup, build_model


class Peer:
    def __init__(self, setup: Setup) -> None:
        self.model = build_model(setup)
        width, height = setup["tileSize"]
        columns, rows = setup["tileCount"]
        self.worlds = [mujoco.MjData(self.model) for _ in range(columns * rows)]
        self.viewports = [
            mujoco.MjrRect(column * width, (rows - 1 - row) * height, width, height)
            for row in range(rows)
            for column in range(columns)
        ]
        self.atlas = mujoco.MjrRect(0, 0, columns * width, rows * height)
        self.pixels = np.empty((rows * height, columns * width, 3), np.uint8)
        self.grid = (rows, height, columns, width, 3)

        self.gl = mujoco.GLContext(self.atlas.width, self.atlas.height)
        self.gl.make_current()
        self.context = mujoco.MjrContext(self.model, mujoco.mjtFontScale.mjFONTSCALE_50)
        mujoco.mjr_setBuffer(mujoco.mjtFramebuffer.mjFB_OFFSCREEN, self.context)
        self.description = f"MuJoCo {mujoco.__version__}, OpenGL on {GL.glGetString(GL.GL_RENDERER).decode()}"

        self.scene = mujoco.MjvScene(self.model, self.model.ngeom)
        for effect in ("SHADOW", "REFLECTION", "SKYBOX", "HAZE"):
            self.scene.flags[getattr(mujoco.mjtRndFlag, f"mjRND_{effect}")] = 0
        self.options = mujoco.MjvOption()
        self.camera = mujoco.MjvCamera()
        self.camera.type = mujoco.mjtCamera.mjCAMERA_FIXED
        self.camera.fixedcamid = 0

    def simulate(self, positions: np.ndarray, quaternions: np.ndarray) -> None:
        for world, position, quaternion in zip(self.worlds, positions, quaternions, strict=True):
            world.mocap_pos, world.mocap_quat = position, quaternion
            mujoco.mj_kinematics(self.model, world)
            mujoco.mj_camlight(self.model, world)

    def draw(self) -> None:
        everything = mujoco.mjtCatBit.mjCAT_ALL
        for world, viewport in zip(self.worlds, self.viewports, strict=True):
            mujoco.mjv_updateScene(self.model, world, self.options, None, self.camera, everything, self.scene)
            mujoco.mjr_render(viewport, self.scene, self.context)
        mujoco.mjr_readPixels(self.pixels, None, self.atlas, self.context)

    def pictures(self) -> np.ndarray:
        return self.pixels[::-1].reshape(self.grid).swapaxes(1, 2)
