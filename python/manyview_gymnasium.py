"""Pixel observations for a Gymnasium vector environment of MuJoCo tasks, all drawn in one frame.

    envs = gymnasium.make_vec("Ant-v5", 64, vectorization_mode="async", wrappers=[manyview_gymnasium.PosesInInfo])
    envs = manyview_gymnasium.PixelObservations(envs, tile_size=(84, 84))
    pixels, infos = envs.reset()  # uint8 [64, 84, 84, 3]

It needs manyview.py, and Gymnasium 1.1 or later. MIT licence.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode, SyncVectorEnv, VectorEnv, VectorWrapper
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

import manyview

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["PixelObservations", "PosesInInfo"]

_KEY = "manyview_poses"
_FREE_CAMERA = -1

# Environments whose models agree in these share one loaded model.
_LOOKS = ("geom_type", "geom_size", "geom_rgba", "geom_matid", "geom_dataid", "mat_rgba", "hfield_data", "cam_fovy")

# Each output's channels, type, and least and greatest values.
_OUTPUTS: dict[str, tuple[int, Any, float, float]] = {
    "color": (3, np.uint8, 0, 255),
    "depth": (1, np.float32, 0, np.inf),
    "instance_id": (1, np.uint32, 0, 2**32 - 1),
    "semantic_id": (1, np.uint32, 0, 2**32 - 1),
    "normal": (3, np.float32, -1, 1),
}


def _pack(data: Any) -> NDArray[np.float32]:
    """The poses of an `MjData` in one array, since a vector environment's time goes with the entries in `info`."""
    return np.concatenate([getattr(data, name).ravel() for name in manyview.MUJOCO_POSES], dtype=np.float32)


class PosesInInfo(gymnasium.Wrapper[Any, Any, Any, Any]):
    """Sends one environment's poses along with each step, from whichever process it runs in."""

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        observation, info = self.env.reset(seed=seed, options=options)
        return observation, self._with_poses(info)

    def step(self, action: Any) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        observation, reward, terminated, truncated, info = self.env.step(action)
        return observation, reward, terminated, truncated, self._with_poses(info)

    def _with_poses(self, info: dict[str, Any]) -> dict[str, Any]:
        return {**info, _KEY: _pack(self.get_wrapper_attr("data"))}


class PixelObservations(VectorWrapper):
    """Replaces the observations of a sync or an async vector environment by pictures.

    An observation is the one output's array, with colour as RGB. With several `outputs`, or with `keep_state`, it is a
    dict of them, and the environment's own observation is its "state". `camera` is a name or an index; the default is
    "track", else the model's first camera, else -1, MuJoCo's free camera. `model_options` go to `load_mujoco_model`,
    and the rest to `create_renderer`. Environment i is scene i of `renderer`.
    """

    def __init__(
        self,
        env: VectorEnv[Any, Any, Any],
        camera: str | int | None = None,
        *,
        keep_state: bool = False,
        model_options: manyview.MujocoOptions | None = None,
        **options: Unpack[manyview.RendererOptions],
    ) -> None:
        super().__init__(env)
        self._base: Any = env.unwrapped
        self._keep_state = keep_state
        self._same_step = env.metadata.get("autoreset_mode") == AutoresetMode.SAME_STEP
        models, data = self._find_simulations()
        self._shapes = {name: getattr(data, name).shape for name in manyview.MUJOCO_POSES}

        defaults: manyview.RendererOptions = {"tile_size": (64, 64), "shading": "lambert", "outputs": ["color"]}
        options = {**defaults, **options, "scene_count": env.num_envs}
        self._outputs = list(options["outputs"])
        self.renderer = manyview.create_renderer(**options)
        try:
            self._models = self._load(models, model_options or {})
            cameras = self._models[0][0].cameras
            default_camera = "track" if "track" in cameras else 0 if cameras else _FREE_CAMERA
            self.camera = default_camera if camera is None else camera
            for model, scenes in self._models:
                model.update_camera(self.renderer, scenes, data, self.camera)
        except BaseException:
            self.renderer.destroy()
            raise

        width, height = options["tile_size"]
        boxes: dict[str, spaces.Space[Any]] = {"state": env.single_observation_space} if keep_state else {}
        for name in self._outputs:
            channels, dtype, low, high = _OUTPUTS[name]
            boxes[name] = spaces.Box(low, high, (height, width, channels), dtype)
        self.single_observation_space = spaces.Dict(boxes) if len(boxes) > 1 else boxes[self._outputs[0]]
        self.observation_space = batch_space(self.single_observation_space, env.num_envs)

    def reset(self, *, seed: Any = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        state, infos = self.env.reset(seed=seed, options=options)
        return self._observation(self._draw(infos), state), infos

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        state, rewards, terminations, truncations, infos = self.env.step(actions)
        if self._same_step and "final_obs" in infos:
            # The finished environments have been reset already, and only `final_info` still has their last poses.
            pictures = self._draw(infos["final_info"])
            for index in np.flatnonzero(infos["_final_obs"]):
                last = {name: array[index].copy() for name, array in pictures.items()}
                infos["final_obs"][index] = self._observation(last, infos["final_obs"][index])
        return self._observation(self._draw(infos), state), rewards, terminations, truncations, infos

    def close(self, **kwargs: Any) -> None:
        self.renderer.destroy()
        super().close(**kwargs)

    def _find_simulations(self) -> tuple[list[Any], Any]:
        """Every environment's `MjModel`, and the first one's `MjData`."""
        if not hasattr(self._base, "get_attr"):
            raise TypeError(f"{self._base} is no sync or async vector environment. Use manyview.load_mujoco_model.")
        if not all(self._base.call("has_wrapper_attr", "model")):
            raise TypeError(f"{self._base} is no MuJoCo task: its environments have no `model` and `data`.")
        self._poses_in_info = all(self._base.call("has_wrapper_attr", "_with_poses"))
        if not self._poses_in_info and isinstance(self._base, SyncVectorEnv):
            self._base.envs = [PosesInInfo(one) for one in self._base.envs]
            self._poses_in_info = True
        if not self._poses_in_info and self._same_step:
            raise ValueError(
                "With same-step autoreset, an episode's last poses are gone before they can be fetched from a worker. "
                "Make the environments with wrappers=[manyview_gymnasium.PosesInInfo]."
            )
        models = list(self._base.get_attr("model"))
        if len({(model.ngeom, model.nsite, model.nlight, model.ncam) for model in models}) > 1:
            raise ValueError("The environments' models differ in their numbers of geoms, sites, lights or cameras.")
        return models, self._base.get_attr("data")[0]

    def _load(
        self, models: list[Any], options: manyview.MujocoOptions
    ) -> list[tuple[manyview.MujocoModel, NDArray[np.bool_]]]:
        """Each distinct model, with a mask of the scenes that show it."""
        alike: dict[tuple[bytes, ...], list[int]] = {}
        for scene, model in enumerate(models):
            alike.setdefault(tuple(getattr(model, name).tobytes() for name in _LOOKS), []).append(scene)
        loaded = []
        for scenes in alike.values():
            model = manyview.load_mujoco_model(self.renderer, models[scenes[0]], **options)
            model.add(scenes)
            loaded.append((model, np.isin(self.renderer.scenes, scenes)))
        return loaded

    def _draw(self, infos: dict[str, Any]) -> dict[str, NDArray[Any]]:
        """Draws the environments whose poses `infos` has, and takes those out of it. The rest keep their picture."""
        if self._poses_in_info:
            poses, moved = infos.pop(_KEY), infos.pop(f"_{_KEY}")
        else:
            poses = np.stack([_pack(data) for data in self._base.get_attr("data")])
            moved = np.ones(self.num_envs, bool)
        for model, scenes in self._models:
            data = self._unpack(poses[scenes & moved])
            model.update(scenes & moved, data)
            if self.camera != _FREE_CAMERA:  # The free camera stands still, where the user may have put it.
                model.update_camera(self.renderer, scenes & moved, data, self.camera)
        frame = self.renderer.step(scenes=moved)
        return {name: np.ascontiguousarray(getattr(frame, name)[..., :3]) for name in self._outputs}

    def _unpack(self, poses: NDArray[np.float32]) -> dict[str, NDArray[np.float32]]:
        ends = np.cumsum([np.prod(shape) for shape in self._shapes.values()])
        parts = zip(self._shapes.items(), np.split(poses, ends[:-1], axis=1))
        return {name: part.reshape(len(poses), *shape) for (name, shape), part in parts}

    def _observation(self, pictures: Mapping[str, NDArray[Any]], state: Any) -> Any:
        if self._keep_state:
            return {**pictures, "state": state}
        return pictures if len(pictures) > 1 else pictures[self._outputs[0]]
