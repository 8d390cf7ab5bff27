"""A vectorised environment: in each of 256 scenes a camera looks for a duck, turns to it and walks up to it.

The policy sees nothing but the pictures. Run it with `python3 examples/training/vector_env.py [scenes] [steps]`.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))

import manyview  # noqa: E402

SIZE = 64
FLOOR, DUCK, SUN = 0, 1, 0  # The same calls give the same ids in every scene.
DUCK_ID = 1
STEP_LIMIT = 40
FLOOR_TEXTURES = ["planks", "checks", "tiles", "grass"]
PROJECTION = manyview.projection_from_intrinsics(
    fx=32, fy=32, cx=31.5, cy=31.5, width=SIZE, height=SIZE, near=0.02, far=20
)

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class FindTheDuck:
    def __init__(self, renderer: manyview.Renderer) -> None:
        count = renderer.scene_count
        self.renderer = renderer
        self.random = np.random.default_rng(1)
        self.position = np.zeros((count, 3))
        self.heading = np.zeros(count)
        self.age = np.zeros(count, int)
        self.transformations = np.tile(np.eye(4), (count, 2, 1, 1))  # [scene, node, row, column]

        for name in ("floor", "duck"):
            renderer.add_file(ROOT / f"assets/models/{name}.glb")
        for name in FLOOR_TEXTURES:
            renderer.add_texture(name, ROOT / f"assets/textures/{name}.png")
        for scene in range(count):
            renderer.add_mesh_hierarchy(scene, "floor")
            renderer.add_mesh_hierarchy(scene, "duck", semantic_id=DUCK_ID)
            renderer.add_light(scene, "directional", direction=(0, -1, 0))
            self.reset(scene)

    def reset(self, scene: int) -> None:
        """A reset loads nothing: it moves what is there and changes its looks."""
        uniform = self.random.uniform
        self.position[scene] = uniform(-1, 1), 0.25, 1.2
        self.heading[scene] = uniform(0, 2 * np.pi)
        self.age[scene] = 0
        self.transformations[scene, DUCK, :3, 3] = uniform(-1, 1), 0, uniform(-1, 0)
        self.renderer.set_appearance(scene, FLOOR, texture=self.random.choice(FLOOR_TEXTURES))
        self.renderer.update_light(scene, SUN, direction=(uniform(-1, 1), -1, uniform(-1, 1)))
        self.renderer.set_environment(scene, ambient=uniform(0.2, 0.5), clear_color=(uniform(), uniform(), 1, 1))

    def ahead(self) -> Floats:
        return np.stack([-np.sin(self.heading), np.zeros_like(self.heading), -np.cos(self.heading)], axis=1)

    def observe(self) -> manyview.Frame:
        views = manyview.look_at(self.position, self.position + self.ahead())
        return self.renderer.step(self.transformations, projections=PROJECTION, views=views)

    def step(self, turn: Floats, forward: Floats) -> tuple[manyview.Frame, Mask, Mask]:
        """Returns the pictures, who arrived, and whose episode ended. Those already see their next one."""
        self.heading += turn
        self.position += forward[:, None] * self.ahead()
        self.age += 1
        offset = self.transformations[:, DUCK, :3, 3] - self.position
        arrived = np.hypot(offset[:, 0], offset[:, 2]) < 0.4
        done = arrived | (self.age >= STEP_LIMIT)
        for scene in np.flatnonzero(done).tolist():
            self.reset(scene)
        return self.observe(), arrived, done


def policy(frame: manyview.Frame) -> tuple[Floats, Floats]:
    """Stands in for a network: heads for the duck's pixels, or turns on the spot while there are none."""
    assert frame.semantic_id is not None
    per_column = (frame.semantic_id[..., 0] == DUCK_ID).sum(axis=1)
    count = per_column.sum(axis=1)
    column = per_column @ np.arange(SIZE) / np.maximum(count, 1)
    return np.where(count > 0, np.arctan((31.5 - column) / 32), 0.8), np.where(count > 0, 0.2, 0.0)


def main(scene_count: int = 256, steps: int = 60) -> None:
    with manyview.create_renderer(
        scene_count=scene_count, tile_size=(SIZE, SIZE), outputs=["color", "semantic_id"], shading="lambert"
    ) as renderer:
        env = FindTheDuck(renderer)
        frame = env.observe()
        found = episodes = 0
        for _ in range(steps):
            frame, arrived, done = env.step(*policy(frame))
            found += arrived.sum()
            episodes += done.sum()
    print(f"Found the duck in {found} of {episodes} episodes.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
