from types import SimpleNamespace

import mujoco
import numpy as np
from numpy.testing import assert_array_equal
from rays import agreement, cast
from support import ROOT, TestCase, manyview

SIZE = 96, 72


class WarpArray:
    """As MuJoCo Warp's arrays are: NumPy cannot read one but through `numpy()`."""

    def __init__(self, array):
        self.numpy = lambda: array


class Mujoco(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.model = mujoco.MjModel.from_xml_path(str(ROOT / "test/python/geoms.xml"))
        cls.datas = [mujoco.MjData(cls.model) for _ in range(3)]
        for seed, data in enumerate(cls.datas):
            data.qpos.reshape(-1, 7)[:, 3:] = np.random.default_rng(seed).normal(size=(6, 4))
            mujoco.mj_forward(cls.model, data)
        outputs = ["color", "depth", "semantic_id"]
        cls.renderer = manyview.create_renderer(scene_count=3, tile_size=SIZE, outputs=outputs, shading="lambert")
        cls.addClassCleanup(cls.renderer.destroy)
        cls.worlds = manyview.load_mujoco_model(cls.renderer, cls.model)
        cls.worlds.add(cls.renderer.scenes)
        cls.frame = cls.worlds.step(cls.datas, "front")

    def batch(self, convert=lambda name, array: array):
        return {
            name: convert(name, np.array([getattr(data, name) for data in self.datas], np.float32))
            for name in manyview.MUJOCO_POSES
        }

    def test_every_type_of_geom_is_where_mj_ray_finds_it(self):
        self.assertEqual(sorted(self.model.geom_type), list(range(8)))
        for scene, data in enumerate(self.datas):
            ids, depth = cast(self.model, data, 0, *SIZE)
            self.assertEqual(np.unique(ids).tolist(), list(range(9)))
            self.assertGreaterEqual(agreement(self.frame, scene, ids, depth), 0.99)

    def test_the_sphere_is_lit_and_red(self):
        red, green, blue, _ = self.frame.color[self.frame.semantic_id[..., 0] == 3].mean(axis=0)
        self.assertTrue(red > 128 and green == blue == 0, (red, green, blue))

    def test_batches_as_mjx_and_mujoco_warp_hold_them_give_the_same_pictures(self):
        def square(name, array):
            return array.reshape(3, -1, 3, 3) if name.endswith("xmat") else array

        mjx = SimpleNamespace(**{name: array for name, array in self.batch(square).items() if "light" not in name})
        warp = SimpleNamespace(**self.batch(lambda name, array: WarpArray(square(name, array))))
        for batch in (self.batch(), mjx, warp):
            self.worlds.update(self.renderer.scenes, self.datas[0])
            assert_array_equal(self.worlds.step(batch, 0).color, self.frame.color)

    def test_a_batch_may_hold_quaternions_in_place_of_matrices(self):
        batch = self.batch()
        del batch["geom_xmat"]
        batch["geom_xquat"] = WarpArray(np.array([data.geom_xquat for data in self.datas], np.float32))
        self.worlds.update(self.renderer.scenes, self.datas[0])
        self.assertGreater((self.worlds.step(batch, 0).semantic_id == self.frame.semantic_id).mean(), 0.999)

    def test_scenes_and_sensors_are_updated_apart(self):
        self.worlds.step(self.datas)
        frame = self.worlds.step(self.datas[:2], scenes=[2, 0])
        assert_array_equal(frame.semantic_id[1], self.frame.semantic_id[1])
        self.assertGreaterEqual(agreement(frame, 2, *cast(self.model, self.datas[0], 0, *SIZE)), 0.99)
        with self.renderer.add_sensor(tile_size=(30, 40), outputs=["depth", "semantic_id"]) as sensor:
            self.worlds.update_camera(sensor, 0, self.datas[1], "front")
            self.assertGreaterEqual(agreement(sensor.step(), 0, *cast(self.model, self.datas[1], 0, 30, 40)), 0.99)

    def test_a_geom_has_a_node_to_restyle(self):
        nodes = self.worlds.node([0, 1], 2)
        self.renderer.set_appearance([0, 1], nodes, visible=[False, True])
        self.addCleanup(self.renderer.set_appearance, 0, nodes[0], visible=True)
        assert_array_equal((self.worlds.step(self.datas).semantic_id == 3).any(axis=(1, 2, 3)), [False, True, True])

    def test_bad_data_is_refused_whole(self):
        step, turned = self.worlds.step, self.datas[::-1]
        step(self.datas, "front")
        diverged = self.batch(lambda name, array: array[::-1].copy())
        diverged["geom_xpos"][2, 4] = np.nan
        self.assert_refused("invalid-argument", "geom_xpos holds NaN for scene 2", step, diverged)
        self.assert_refused("invalid-argument", r"geom_xpos has the shape \(2, 8, 3\)", step, turned[:2])
        self.assert_refused("invalid-argument", "has no geom_xpos", step, self.model)
        self.assert_refused("unknown-name", "front", step, turned, "back")
        self.assert_refused("invalid-argument", "already", self.worlds.add, 0)
        self.assert_refused("invalid-argument", "MjModel", manyview.load_mujoco_model, self.renderer, self.datas[0])
        assert_array_equal(self.renderer.step().color, self.frame.color)

        self.renderer.clear(2)
        self.addCleanup(self.worlds.add, 2)
        self.assert_refused("invalid-argument", "Scene 2 does not show", step, turned)
