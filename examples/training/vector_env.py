"""A vectorised environment: in each of 256 scenes a camera looks for a duck, turns to it and walks up to it.

The policy sees nothing but the pictures. Run it with `python3 examples/training/vector_env.py [scenes] [steps]`.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
        self.duck_position = np.zeros((count, 3))

        for name in ("floor", "duck"):
            renderer.add_file(ROOT / f"assets/models/{name}.glb")
        for name in FLOOR_TEXTURES:
            renderer.add_texture(name, ROOT / f"assets/textures/{name}.png")
        renderer.add_mesh_hierarchy(renderer.scenes, "floor")
        renderer.add_mesh_hierarchy(renderer.scenes, "duck", semantic_id=DUCK_ID)
        renderer.add_light(renderer.scenes, "directional", direction=(0, -1, 0))
        self.reset(np.ones(count, bool))

    def reset(self, scenes: Mask) -> None:
        """A reset loads nothing: it moves what is there and changes its looks, in three calls for all the scenes."""
        count = int(scenes.sum())

        def uniform(low: ArrayLike, high: ArrayLike) -> Floats:
            return self.random.uniform(low, high, (count, *np.shape(low)))

        self.position[scenes] = uniform((-1, 0.25, 1.2), (1, 0.25, 1.2))
        self.heading[scenes] = uniform(0, 2 * np.pi)
        self.age[scenes] = 0
        self.duck_position[scenes] = uniform((-1, 0, -1), (1, 0, 0))
        self.renderer.set_appearance(scenes, FLOOR, texture=self.random.choice(FLOOR_TEXTURES, count))
        self.renderer.update_light(scenes, SUN, direction=uniform((-1, -1, -1), (1, -1, 1)))
        self.renderer.set_environment(scenes, ambient=uniform(0.2, 0.5), clear_color=uniform((0, 0, 1, 1), 1))

    def ahead(self) -> Floats:
        return np.stack([-np.sin(self.heading), np.zeros_like(self.heading), -np.cos(self.heading)], axis=1)

    def observe(self) -> manyview.Frame:
        views = manyview.look_at(self.position, self.position + self.ahead())
        return self.renderer.step(positions=self.duck_position, nodes=DUCK, projections=PROJECTION, views=views)

    def step(self, turn: Floats, forward: Floats) -> tuple[manyview.Frame, Mask, Mask]:
        """Returns the pictures, who arrived, and whose episode ended. Those already see their next one."""
        self.heading += turn
        self.position += forward[:, None] * self.ahead()
        self.age += 1
        offset = self.duck_position - self.position
        arrived = np.hypot(offset[:, 0], offset[:, 2]) < 0.4
        done = arrived | (self.age >= STEP_LIMIT)
        self.reset(done)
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
