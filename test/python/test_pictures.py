import os
import pickle
import warnings

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from support import CAMERA, PROJECTION, ROOT, VIEW, TestCase, extent, manyview, square, translation


class Pictures(TestCase):
    @classmethod
    def setUpClass(cls):
        outputs = ["color", "depth", "instance_id", "semantic_id", "normal"]
        cls.renderer = manyview.create_renderer(
            scene_count=3, tile_size=(32, 24), outputs=outputs, shading="lambert", ambient=1, color_space="passthrough"
        )
        cls.addClassCleanup(cls.renderer.destroy)
        cls.file = cls.renderer.add_file(square())

    def setUp(self):
        for scene in np.arange(3):
            self.renderer.clear(scene)
            self.renderer.set_environment(scene, ambient=1, clear_color=(0, 0, 0, 1))
            self.renderer.add_mesh_hierarchy(scene, "square", semantic_id=4_000_000_000 + int(scene))
            self.renderer.update_camera(scene, PROJECTION, VIEW)

    def test_a_step_moves_nodes_and_cameras_and_returns_every_output(self):
        transformations = np.array([[translation(1, 0, 0)], [translation(0, 0.5, 0)], [np.eye(4)]])
        views = manyview.look_at([[0, 0, 2], [0, 0, 2], [0, 0, 4]], [0, 0, 0])
        frame = self.renderer.step(transformations, views=views)

        for name, channels, dtype in [
            ("color", 4, "uint8"),
            ("depth", 1, "float32"),
            ("instance_id", 1, "uint32"),
            ("semantic_id", 1, "uint32"),
            ("normal", 3, "float32"),
        ]:
            self.assertEqual((getattr(frame, name).shape, getattr(frame, name).dtype), ((3, 24, 32, channels), dtype))
        self.assertEqual([extent(image) for image in frame.color], [[20, 8, 28, 16], [12, 4, 20, 12], [14, 10, 18, 14]])
        assert_allclose(frame.depth.max(axis=(1, 2, 3)), [2, 2, 4], rtol=1e-4)
        self.assertEqual(frame.semantic_id[2, 12, 16], 4_000_000_002)
        self.assertEqual(frame.instance_id[2, 12, 16], 1)
        assert_allclose(frame.normal[2, 12, 16], [0, 0, 1], atol=0.01)
        assert_array_equal(self.renderer.transformations(0), transformations[0])

    def test_order_in_memory_does_not_matter_and_rotations_turn_the_right_way(self):
        quarter_turn = np.array([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
        for scene, matrix in enumerate([quarter_turn, np.asfortranarray(quarter_turn), quarter_turn.tolist()]):
            self.renderer.clear(scene)
            parent = self.renderer.add_empty_node(scene)
            self.renderer.add_mesh_hierarchy(scene, "square", parent=parent, bake=translation(1, 0, 0))
            self.renderer.set_transformation(scene, parent, matrix)
        self.assertEqual([extent(image) for image in self.renderer.step().color], [[12, 0, 20, 8]] * 3)

    def test_transposed_flat_and_broken_matrices_are_refused(self):
        step, moved = self.renderer.step, np.tile(translation(1, 2, 3), (3, 1, 1, 1))
        self.assert_refused("invalid-argument", r"transformations\[0, 0\].*transposed", step, moved.swapaxes(2, 3))
        self.assert_refused("invalid-argument", "views.*transposed", step, views=VIEW.T)
        self.assert_refused("invalid-argument", "projections.*transposed", step, projections=PROJECTION.T)
        self.assert_refused("invalid-argument", r"reshape\(4, 4\)\.T", step, views=VIEW.ravel())
        self.assert_refused("invalid-argument", "not finite", step, moved * np.nan)

    def test_a_refused_step_changes_nothing(self):
        step, moved = self.renderer.step, translation(1, 0, 0)
        self.assert_refused("invalid-argument", "scene 2 got 2", step, [[moved], [moved], [moved, moved]], views=moved)
        self.assert_refused("invalid-argument", "for 1 scenes", step, np.tile(moved, (1, 3, 1, 1)))
        self.assert_refused("invalid-argument", "2 matrices for 3 scenes", step, views=[moved, moved])
        self.assert_refused("invalid-argument", "from 0 to 2", step, scenes=[-1])
        self.assertEqual([extent(image) for image in step().color], [[12, 8, 20, 16]] * 3)

    def test_scenes_may_differ_in_their_number_of_nodes(self):
        self.renderer.add_mesh_hierarchy(1, "square")
        frame = self.renderer.step([[], [translation(-1, 0, 0), translation(1, 0, 0)], [translation(1, 0, 0)]])
        self.assertEqual([extent(image)[::2] for image in frame.color], [[12, 20], [4, 28], [20, 28]])

    def test_a_partial_step_redraws_only_its_scenes(self):
        self.renderer.draw()
        self.renderer.remove_node(0, 0)
        for scenes in ([1], np.array([False, True, False])):
            frame = self.renderer.step(translation(1, 0, 0)[None, None], scenes=scenes)
            self.assertEqual([extent(image)[0] for image in frame.color], [12, 20, 12])
        self.assertTrue(self.renderer.step(scenes=[]).depth[0].any())
        self.renderer.draw(scenes=range(1))
        self.assertFalse(self.renderer.read().depth[0].any())

    def test_steps_in_flight_keep_their_own_arguments_and_frames(self):
        transformations = np.tile(np.eye(4, dtype=np.float32), (3, 1, 1, 1))
        pending = []
        for step in range(12):
            transformations[..., 0, 3] = step / 8
            pending.append(self.renderer.step_async(transformations))
        self.assertEqual([extent(future.result().color[2])[0] for future in pending], list(range(12, 24)))

    def test_into_fills_the_same_arrays(self):
        frame = self.renderer.step()
        color = frame.color
        self.assertIs(self.renderer.step(views=translation(1, 0, -2), into=frame).color, color)
        self.assertEqual(extent(color[0]), [20, 8, 28, 16])
        frame.depth = frame.depth[:1]
        self.assert_refused("invalid-argument", "into.depth", self.renderer.read, frame)
        self.assertEqual(self.renderer.read().depth.shape, (3, 24, 32, 1))

    def test_appearance_lights_and_environment(self):
        renderer = self.renderer
        renderer.add_texture("grass", ROOT / "assets/textures/grass.png")
        renderer.set_appearance(0, 0, texture="grass")
        renderer.set_appearance(1, 0, tint=np.array([1, 0.2, 0, 1]))
        renderer.set_environment(2, ambient=0, clear_color=(0, 0, 1, 1))
        light = renderer.add_light(2, "point", position=(0, 0, 9), range=np.inf)
        renderer.update_light(2, light, position=(1 / 16, -1 / 16, 2))  # In front of pixel (16, 12): 1 / (1 + 2^2).
        color = renderer.step().color
        self.assertEqual(color[0, 12, 16, :3].argsort().tolist(), [2, 0, 1])
        assert_allclose(color[1:, 12, 16], [[255, 51, 0, 255], [51, 51, 51, 255]], atol=1)
        assert_array_equal(color[2, 0, 0], [0, 0, 255, 255])

        renderer.set_appearance(0, 0, texture=None)
        renderer.set_appearance(1, 0, visible=False)
        renderer.clear_lights(2)
        assert_array_equal(renderer.step().color[:, 12, 16, 0], [255, 0, 0])

    def test_a_sensor_has_its_own_size_outputs_and_intrinsics(self):
        projection = manyview.projection_from_intrinsics(
            fx=8, fy=4, cx=3.5, cy=5.5, width=10, height=8, near=0.1, far=np.inf
        )
        with self.renderer.add_sensor(tile_size=(10, 8), outputs=["depth"]) as sensor:
            self.assert_refused("invalid-argument", "no camera yet", sensor.step, views=VIEW)
            pending = sensor.step_async(projections=projection, views=VIEW)
        frame = pending.result()
        self.assertIsNone(frame.color)
        self.assertEqual(extent(frame.depth[1]), [2, 5, 6, 7])
        self.assert_refused("destroyed", "sensor", sensor.read)

    def test_a_pose_moves_a_skin(self):
        renderer = self.renderer
        file = renderer.add_file(ROOT / "assets/models/arm.glb")
        self.assertEqual(renderer.mesh_hierarchy_joints("arm"), ["base", "shoulder", "elbow", "wrist"])
        upright = renderer.mesh_hierarchy_skeleton("arm")["bind_pose"]
        assert_allclose(upright[2], translation(0, 0.88, 0), atol=1e-6)
        renderer.clear(0)
        renderer.set_pose(0, renderer.add_mesh_hierarchy(0, "arm"), translation(0, -0.5, -1) @ upright)
        # The camera faces the upper arm, whose radius is 0.095.
        view = manyview.look_at([0, 0, 0], [0, 0, -1])
        close_up = manyview.projection_from_intrinsics(**{**CAMERA, "fx": 400, "fy": 400})
        self.assertAlmostEqual(renderer.step(projections=close_up, views=view).depth[0, 12, 16, 0], 0.905, delta=0.005)
        self.assert_refused("file-in-use", "arm", renderer.remove_file, file)
        renderer.clear(0)
        renderer.remove_file(file)
        self.assertFalse(renderer.has_mesh_hierarchy("arm"))

    def test_a_path_is_relative_to_the_callers_folder_and_names_its_template(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(ROOT / "assets")
        self.assertEqual(self.renderer.add_file("models/floor.glb", whole=True).names, ["models/floor.glb"])
        assert_allclose(self.renderer.mesh_hierarchy_bounds("models/floor.glb")["max"], [1.5, 0, 1.5], atol=1e-5)

    def test_errors_are_exceptions_and_the_server_lives_on(self):
        renderer = self.renderer
        self.assert_refused("file-not-found", "nowhere.glb", renderer.add_file, "nowhere.glb")
        self.assert_refused("name-in-use", "square", renderer.add_file, square())
        self.assert_refused("invalid-argument", "'rgb'.*instance_id", renderer.add_sensor, outputs=["rgb"])
        self.assert_refused("invalid-argument", "not an array", renderer.step, [[np.eye(4), [1]]])
        self.assert_refused("invalid-argument", "finite", renderer.set_environment, 0, ambient=np.nan)
        error = self.assert_refused("unknown-name", "椅子", renderer.add_mesh_hierarchy, 0, "椅子")
        self.assertEqual(pickle.loads(pickle.dumps(error)).code, "unknown-name")
        self.assertEqual(renderer.scene_stats(0)["node_count"], 1)
        self.assertEqual(renderer.mesh_hierarchy_stats("square")["triangles"], 2)
        renderer.draw()
        self.assertEqual(renderer.stats()["triangles"], 6)

    def test_errors_use_pythons_names_and_leave_the_users_alone(self):
        renderer = self.renderer
        self.assert_refused("invalid-argument", "^semantic_id must", renderer.set_appearance, 0, 0, semantic_id=-1)
        self.assert_refused("invalid-argument", r"^tile_size\[0\]", renderer.add_sensor, tile_size=(0, 1))
        self.assert_refused("name-in-use", "replace=True", renderer.add_file, square())
        self.assert_refused("unknown-name", '"a tileSize b".*add_file', renderer.add_mesh_hierarchy, 0, "a tileSize b")
        self.assert_refused("file-not-found", r"a tileSize\.glb: ", renderer.add_file, "a tileSize.glb")

    def test_warnings_are_pythons(self):
        refined = square().replace(b"{", b'{"extensionsRequired": ["KHR_materials_sheen"], ', 1)
        with self.assertWarnsRegex(manyview.ManyviewWarning, "KHR_materials_sheen") as caught:
            self.renderer.add_file(refined, prefix="refined-")
        self.assertEqual(caught.filename, __file__)

    def test_a_misspelt_option_warns_once_and_names_the_nearest(self):
        renderer = self.renderer
        for nearest, call in [
            ("semantic_id", lambda: renderer.set_appearance(0, 0, semanticID=1, tint=(1, 0, 0, 1))),
            ("shadow", lambda: renderer.add_light(1, "directional", direction=(0, 1, 0), cast_shadow=True)),
            ("color", lambda: renderer.update_light(1, 0, intensity=3)),
            ("clear_color", lambda: renderer.set_environment(0, background_color=(1, 1, 1, 1))),
            ("parent", lambda: renderer.add_empty_node(0, parnet=0)),
            ("views", lambda: renderer.step(view=VIEW)),
        ]:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                call()
                call()
            self.assertEqual(
                [(each.category, each.filename) for each in caught], [(manyview.ManyviewWarning, __file__)]
            )
            self.assertIn(f"Did you mean '{nearest}'?", str(caught[0].message))
        assert_array_equal(renderer.step().color[0, 12, 16], [255, 0, 0, 255])
