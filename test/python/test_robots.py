import contextlib
import io
import os
import runpy

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from support import PROJECTION, ROOT, VIEW, TestCase, extent, manyview

# A hand of 0.5 m turns about Z at the end of an arm whose length is the second value.
POINTER = b"""<robot name="pointer">
  <link name="base"/> <link name="arm"/>
  <link name="hand"><visual><geometry><box size="0.5 0.5 0.001"/></geometry></visual></link>
  <joint name="turn" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/></joint>
  <joint name="reach" type="prismatic">
    <parent link="arm"/><child link="hand"/><axis xyz="1 0 0"/><limit lower="0" upper="1.5" effort="1" velocity="1"/>
  </joint>
</robot>"""
RIGHT, UP, LEFT = [0, 1], [np.pi / 2, 1], [np.pi, 1]


def centres(frame):
    """Of what each scene shows, in metres."""
    left, top, right, bottom = np.array([extent(image) for image in frame.instance_id]).T
    return np.stack([(left + right) / 2 - 16, 12 - (top + bottom) / 2], axis=1) / 8


class Robots(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.renderer = manyview.create_renderer(scene_count=3, tile_size=(32, 24), outputs=["instance_id"])
        cls.addClassCleanup(cls.renderer.destroy)
        cls.renderer.update_camera(cls.renderer.scenes, PROJECTION, VIEW)
        cls.robot = manyview.load_robot(cls.renderer, POINTER)

    def setUp(self):
        self.renderer.clear(self.renderer.scenes)
        self.renderer.add_empty_node(1)
        self.placed = self.robot.add(self.renderer.scenes)

    def test_a_robot_tells_its_links_and_joints(self):
        self.assertEqual(self.robot.links, ["base", "arm", "hand"])
        expected = [manyview.Joint("turn", "continuous", -np.inf, np.inf), manyview.Joint("reach", "prismatic", 0, 1.5)]
        self.assertEqual(self.robot.joints, expected)
        assert_allclose(self.robot.bounds(UP)["max"][:2], [0.25, 1.25], atol=1e-5)

    def test_a_step_takes_joint_values(self):
        frame = self.renderer.step(joints=[RIGHT, UP, LEFT])
        assert_array_equal(centres(frame), [[1, 0], [0, 1], [-1, 0]])
        assert_array_equal(frame.instance_id.max(axis=(1, 2, 3)), self.placed.node("hand") + 1)
        assert_array_equal(self.placed.node(self.robot.links)[:, 2], self.placed.node("hand"))

        frame = self.renderer.step(joints={self.placed: [RIGHT, LEFT]}, scenes=[2, 1])
        assert_array_equal(centres(frame), [[1, 0], [-1, 0], [1, 0]])
        self.placed.set_joints(UP, scenes=np.array([True, False, False]))
        frame = self.renderer.step(positions=[[0.5, 0, 0]] * 3, nodes=self.placed.root)
        assert_array_equal(centres(frame), [[0.5, 1], [-0.5, 0], [1.5, 0]])

    def test_a_scene_may_hold_several(self):
        second = self.robot.add(0)
        self.assert_refused("invalid-argument", "Scene 0 has 2 robots", self.renderer.step, joints=RIGHT)
        frame = self.renderer.step(joints={self.placed: RIGHT, second: LEFT})
        assert_array_equal(
            frame.instance_id[0, 12, [8, 24], 0], [second.node("hand") + 1, self.placed.node("hand")[0] + 1]
        )
        second.remove()
        assert_array_equal(centres(self.renderer.step(joints=UP)), [[0, 1]] * 3)

    def test_a_placed_robot_lasts_through_a_reset_but_not_a_removal(self):
        self.renderer.clear(2)
        self.assert_refused("invalid-argument", "Scene 2 has no robot", self.placed.set_joints, UP)
        self.robot.add(2)
        assert_array_equal(centres(self.renderer.step(joints={self.placed: LEFT})), [[-1, 0]] * 3)

    def test_what_is_refused_moves_and_adds_nothing(self):
        step = self.renderer.step
        self.assert_refused("invalid-argument", '"reach" in scene 2', step, joints=[UP, UP, [0, np.nan]])
        self.assert_refused("invalid-argument", "takes 2 joint values, not 3", step, joints=np.ones((3, 3)))
        self.assert_refused("invalid-argument", r"\(2, 3\)", step, joints=np.ones((2, 3)))
        self.assert_refused("invalid-argument", "scene 2", self.robot.add, [0, 1, 2], parent=[0, 0, 99])
        self.assert_refused("invalid-argument", "Entry 1", self.robot.add, 0, semantic_id=[1, -1])
        assert_array_equal(centres(step(joints=None)), [[0, 0]] * 3)
        assert_array_equal(self.renderer.scene_stats([0, 1, 2])["node_count"], [4, 5, 4])


class Example(TestCase):
    def test_the_wrist_camera_sees_both_fingers_and_the_table(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(ROOT)
        with contextlib.redirect_stdout(io.StringIO()):
            example = runpy.run_path("examples/training/wrist_camera.py")
        self.addCleanup(example["renderer"].destroy)
        left, right = example["arms"].node(["left_finger", "right_finger"])[0] + 1
        table = len(example["arms"].robot.links) + 2
        for ids in example["frame"].instance_id:
            self.assertGreater(min((ids == left).sum(), (ids == right).sum()), 100)
            self.assertGreater((ids == table).mean(), 0.5)
        self.assertGreater(example["is_finger"].sum(), 100)
