"""depth_to_points against what each camera sees of a spherical room, from off its centre."""

import numpy as np
from numpy.testing import assert_allclose
from support import CAMERA, PROJECTION, TestCase, manyview

SIZE = CAMERA["width"], CAMERA["height"]
CALIBRATION = dict(fx=16, fy=14, cx=14, cy=12, near=0.1, far=100)
LENSES = [
    dict(model="opencv", distortion=np.array([[-0.1, 0.03, 0.01, -0.005, 0.002]]), **CALIBRATION),
    dict(model="fisheye", distortion=[0.05, -0.01, 0, 0], **{**CALIBRATION, "fx": 8, "fy": 8}),
    dict(model="double-sphere", xi=-0.2, alpha=0.6, **{**CALIBRATION, "fx": 7, "fy": 7}),
    dict(model="equirectangular", near=0.1, far=np.inf),
]
ORTHOGRAPHIC = np.array([[1.5, 0.2, 0, 0.1], [0, 2, 0, 0], [0, 0, -0.1, -1], [0, 0, 0, 1]])
VIEWS = manyview.look_at([[0.5, 0.2, -0.3], [-0.4, 0, 0.6]], [[1, 1, 1], [0, -0.5, -1]])


class Points(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.renderer = manyview.create_renderer(scene_count=2, tile_size=SIZE, outputs=["depth"])
        cls.addClassCleanup(cls.renderer.destroy)
        cls.renderer.add_mesh("room", manyview.sphere(2, segments=64, rings=32), double_sided=True)
        cls.renderer.add_mesh_hierarchy([0, 1], "room")

    def assert_on_the_walls(self, depth, camera):
        points = manyview.depth_to_points(depth, camera, view=VIEWS)
        seen = depth[..., 0] > 0
        self.assertGreater(seen.mean(), 0.7)
        self.assertTrue(np.isnan(points[~seen]).all())
        assert_allclose(np.linalg.norm(points[seen], axis=-1), 2, rtol=0.005)

    def test_points_of_projections_lie_on_the_walls(self):
        projections = [PROJECTION, ORTHOGRAPHIC]
        self.assert_on_the_walls(self.renderer.step(projections=projections, views=VIEWS).depth, projections)

    def test_points_of_lenses_lie_on_the_walls(self):
        for lens in LENSES:
            with (
                self.subTest(lens["model"]),
                self.renderer.add_sensor(tile_size=SIZE, outputs=["depth"], lens=lens) as sensor,
            ):
                self.assert_on_the_walls(sensor.step(views=VIEWS).depth, lens)
                self.assert_refused("invalid-argument", "lens", sensor.step, projections=PROJECTION)

    def test_one_picture_gives_points_in_the_cameras_space(self):
        depth = np.zeros((24, 32))
        depth[3, 23] = 4
        points = manyview.depth_to_points(depth, PROJECTION)
        assert_allclose(points[3, 23], [4 * 7.5 / 16, 4 * 8.5 / 16, -4])
        self.assertEqual(np.isfinite(points).sum(), 3)
        self.assert_refused(
            "invalid-argument", "no 'xi'", manyview.depth_to_points, depth, {**LENSES[0], "model": "double-sphere"}
        )
        self.assert_refused(
            "invalid-argument", "view has the shape", manyview.depth_to_points, depth, PROJECTION, view=VIEWS
        )
