"""Calls on many scenes at once, and assets from arrays."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from support import PROJECTION, ROOT, VIEW, TestCase, extent, manyview, translation

RED, GREEN, BLUE, WHITE, BLACK = [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255], [0, 0, 0]
TINTS = np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]])
CORNERS = np.array([[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]])
FACES = [[0, 1, 2], [0, 2, 3]]


def setUpModule():
    global renderer, scenes
    renderer = manyview.create_renderer(
        scene_count=3, tile_size=(32, 24), outputs=["color", "depth", "semantic_id"], shading="lambert", ambient=1
    )
    scenes = renderer.scenes
    renderer.add_mesh("square", manyview.plane(axis="z"))
    renderer.add_mesh("bar", manyview.plane((2, 0.5), axis="z"))
    renderer.add_texture("blue", np.array([[BLUE]], np.uint8))


def tearDownModule():
    renderer.destroy()


def middles():
    return renderer.step().color[:, 12, 16, :3]


def extents(frame=None):
    return [extent(image) for image in (frame or renderer.step()).depth]


class Case(TestCase):
    def setUp(self):
        renderer.clear(scenes)
        renderer.set_environment(scenes, ambient=1, clear_color=(0, 0, 0, 1))
        renderer.update_camera(scenes, PROJECTION, VIEW)

    def assert_invalid(self, pattern, call, *args, **options):
        self.assert_refused("invalid-argument", pattern, call, *args, **options)


class ManyScenes(Case):
    def test_each_scene_gets_its_own_values_or_the_one_for_all(self):
        renderer.add_empty_node(1)
        ids = np.array([1, 2, 2**32 - 1])
        nodes = renderer.add_mesh_hierarchy(scenes, ["square", "bar", "square"], tint=TINTS, semantic_id=ids)
        assert_array_equal(nodes, [0, 1, 0])
        renderer.set_transformation(scenes, nodes, translation(0, 0.125, 0))
        frame = renderer.step()
        assert_array_equal(frame.color[:, 12, 16, :3], [RED, GREEN, BLUE])
        assert_array_equal(frame.semantic_id[:, 12, 16, 0], ids)
        self.assertEqual(extents(frame), [[12, 7, 20, 15], [8, 9, 24, 13], [12, 7, 20, 15]])
        assert_array_equal(renderer.scene_stats(scenes)["node_count"], [1, 2, 1])
        assert_array_equal(renderer.transformations(scenes)[:, :, 1, 3], [[0.125, np.nan], [0, 0.125], [0.125, np.nan]])

    def test_scenes_may_be_masks_ranges_or_none_at_all(self):
        renderer.add_mesh_hierarchy(range(3), "square")
        renderer.set_appearance(np.array([True, False, True]), 0, tint=TINTS[:2])
        renderer.set_appearance(np.zeros(3, bool), 0, tint=TINTS[:0], texture=[])
        self.assertEqual(renderer.add_empty_node([]).shape, (0,))
        assert_array_equal(middles(), [RED, WHITE, GREEN])
        self.assertIs(type(renderer.add_empty_node(np.int64(0))), int)

    def test_names_flags_and_none_differ_between_scenes(self):
        renderer.add_mesh_hierarchy(scenes, "square", texture="blue")
        renderer.set_appearance(scenes, 0, texture=["blue", None, None], color=[None, None, TINTS[0]])
        assert_array_equal(middles(), [BLUE, WHITE, RED])
        renderer.set_appearance(scenes, 0, visible=np.array([False, True, False]))
        assert_array_equal(middles(), [BLACK, WHITE, BLACK])

    def test_a_second_axis_gives_each_scene_several(self):
        places = [translation(-1, 0, 0), translation(1, 0, 0)]
        nodes = renderer.add_mesh_hierarchy(scenes[:, None], "square", bake=places)
        assert_array_equal(nodes, [[0, 1]] * 3)
        renderer.set_appearance(scenes[:, None], nodes, semantic_id=np.arange(1, 7).reshape(3, 2))
        assert_array_equal(renderer.step().semantic_id[:, 12, [8, 24], 0], [[1, 2], [3, 4], [5, 6]])
        renderer.remove_node(np.array([False, True, False])[:, None], nodes[1])
        assert_array_equal(renderer.scene_stats(scenes)["node_count"], [2, 0, 2])
        self.assert_invalid(r"scene \(3,\), node \(3, 2\).*scenes\[:, None\]", renderer.remove_node, scenes, nodes)
        self.assert_invalid(r"tint has the shape \(3, 4\)", renderer.set_appearance, 0, 0, tint=TINTS)

    def test_lights_environments_and_cameras(self):
        renderer.add_mesh_hierarchy(scenes, "square")
        renderer.set_environment(scenes, ambient=0, clear_color=TINTS)
        lights = renderer.add_light(scenes, "directional", direction=(0, 0, 1), color=TINTS[::-1, :3])
        renderer.update_light(scenes, lights, direction=[[0, 0, -1], [0, 0, 1], [0, 0, -1]])
        renderer.update_camera(scenes, PROJECTION, manyview.look_at([[0, 0, z] for z in (1, 2, 3)], [0, 0, 0]))
        frame = renderer.step()
        assert_array_equal(frame.color[:, 12, 16, :3], [BLUE, BLACK, RED])
        assert_array_equal(frame.color[:, 0, 0, :3], [RED, GREEN, BLUE])
        assert_allclose(frame.depth[:, 12, 16, 0], [1, 2, 3], rtol=1e-4)
        renderer.clear_lights([0, 1])
        assert_array_equal(middles(), [BLACK, BLACK, RED])

    def test_a_node_may_be_removed_along_with_its_parent(self):
        renderer.add_mesh_hierarchy(scenes, "square", parent=renderer.add_empty_node(scenes))
        renderer.remove_node([[0], [2]], [0, 1])
        assert_array_equal(middles(), [BLACK, WHITE, BLACK])

    def test_a_message_whose_last_entry_is_refused_changes_nothing(self):
        renderer.add_mesh_hierarchy(scenes, "square")
        renderer.add_mesh_hierarchy([0, 1], "square", visible=False)
        renderer.set_environment(scenes, ambient=0.1)
        renderer.add_light(scenes, "directional", direction=(0, 0, -1), color=(0.3, 0.3, 0.3))
        before, matrices = renderer.step().color, renderer.transformations(scenes)
        towards, moved = [[0, 0, -1], [0, 0, -1], [0, 0, 0]], translation(1, 0, 0)
        for call in [
            lambda: renderer.add_mesh_hierarchy(scenes, ["bar", "bar", "nothing"]),
            lambda: renderer.add_empty_node(scenes, parent=1),
            lambda: renderer.remove_node(scenes, [0, 0, 1]),
            lambda: renderer.set_transformation(scenes, [0, 0, 1], moved),
            lambda: renderer.set_appearance(scenes, 0, tint=TINTS, opacity=[1, 1, 2]),
            lambda: renderer.set_appearance(scenes, 0, texture=["blue", "blue", "nothing"]),
            lambda: renderer.add_light(scenes, "directional", direction=towards),
            lambda: renderer.update_light(scenes, 0, direction=towards, color=(1, 0, 0)),
            lambda: renderer.set_environment(scenes, clear_color=TINTS, ambient=[1, 1, np.nan]),
            lambda: renderer.update_camera(scenes, PROJECTION, moved, node=1),
        ]:
            with self.assertRaisesRegex(manyview.ManyviewError, r"Entry 2 of 3, for scene 2"):
                call()
            assert_array_equal(renderer.step().color, before)
            assert_array_equal(renderer.transformations(scenes), matrices)
        self.assert_invalid("no scene", renderer.clear, [0, 3])
        assert_array_equal(renderer.add_light(scenes, "point", position=(0, 0, 1)), [1, 1, 1])
        assert_array_equal(renderer.add_empty_node(scenes), [2, 2, 1])


class Poses(Case):
    def test_quaternions_turn_the_way_that_their_order_says(self):
        renderer.add_mesh_hierarchy(scenes, "bar")
        # A third of a turn about (1, 1, 1) takes X to Y, Y to Z and Z to X. It need not have unit length.
        cycle = np.array([[0, 0, 1, 1], [1, 0, 0, 2], [0, 1, 0, 3], [0, 0, 0, 1]])
        quarter_turn = np.array([[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]])
        wxyz = np.array([[[2, 2, 2, 2]], [[0.5**0.5, 0, 0, 0.5**0.5]], [[1, 0, 0, 0]]])
        for order, quaternions in [("wxyz", wxyz), ("xyzw", np.roll(wxyz, -1, axis=-1))]:
            renderer.set_transformation(scenes, 0, np.eye(4))
            renderer.step(positions=np.tile([1, 2, 3], (3, 1, 1)), quaternions=quaternions, quaternion_order=order)
            assert_allclose(
                renderer.transformations(scenes)[:, 0], [cycle, quarter_turn, translation(1, 2, 3)], atol=1e-6
            )

    def test_poses_go_to_the_nodes_that_are_named(self):
        renderer.add_empty_node(2)
        nodes = renderer.add_mesh_hierarchy(scenes, "square")
        frame = renderer.step(positions=[[-1, 0, 0], [0, 0, 0], [1, 0, 0]], nodes=nodes)
        self.assertEqual([left for left, *_ in extents(frame)], [4, 12, 20])
        frame = renderer.step(translation(0, 1, 0)[None, None], nodes=[1], scenes=[2])
        self.assertEqual(extents(frame)[2], [12, 0, 20, 8])

    def test_bad_poses_are_refused_whole(self):
        renderer.add_mesh_hierarchy(scenes, "square")
        step, positions, quaternions = renderer.step, np.ones((3, 1, 3)), np.ones((3, 1, 4))
        self.assert_invalid("quaternion_order must be stated", step, positions=positions, quaternions=quaternions)
        quaternions[2] = 0
        self.assert_invalid("zeros", step, positions=positions, quaternions=quaternions, quaternion_order="xyzw")
        self.assert_invalid("scene 2 has no node 1", step, positions=positions, nodes=[[0], [0], [1]])
        self.assert_invalid(r"positions has the shape \(3, 3\)", step, positions=positions[:, 0])
        self.assert_invalid("or positions", step, np.tile(np.eye(4), (3, 1, 1, 1)), positions=positions)
        self.assert_invalid("has 0 robots", step, positions=positions, joints=np.zeros((3, 6)))
        self.assertEqual(extents(), [[12, 8, 20, 16]] * 3)

    def test_a_camera_stays_on_its_node_through_steps(self):
        renderer.add_mesh_hierarchy(scenes, "square")
        mount = renderer.add_empty_node(scenes)
        renderer.update_camera(scenes, PROJECTION, np.eye(4), node=mount)
        frame = renderer.step(positions=[[0, 0, 1], [0, 0, 2], [0, 0, 3]], nodes=mount)
        assert_allclose(frame.depth[:, 12, 16, 0], [1, 2, 3], rtol=1e-4)
        assert_allclose(renderer.step(views=translation(0, 0, -1)).depth[:, 12, 16, 0], [2, 3, 4], rtol=1e-4)

    def test_many_skins_take_a_pose_each(self):
        file = renderer.add_file(ROOT / "assets/models/arm.glb")
        self.addCleanup(lambda: (renderer.clear(scenes), renderer.remove_file(file)))
        renderer.add_mesh_hierarchy(scenes, ["arm", "arm", "square"])
        upright = renderer.mesh_hierarchy_skeleton("arm")["bind_pose"]
        renderer.set_pose([0, 1], 0, [translation(x, -0.5, 0) @ upright for x in (-1, 1)])
        self.assert_invalid("no skin", renderer.set_pose, scenes, 0, upright)
        (_, _, right, _), (left, *_), _ = extents()
        self.assertTrue(right < 12 and left > 20, (right, left))


class Assets(Case):
    def test_a_mesh_from_arrays_has_its_colours_and_labels(self):
        renderer.add_mesh("tile", positions=CORNERS, indices=FACES, colors=[[0, 1, 0]] * 4, semantic_ids=[5, 6])
        renderer.add_mesh_hierarchy(0, "tile")
        frame = renderer.step()
        assert_array_equal(frame.color[0, 12, 16, :3], GREEN)
        assert_array_equal(frame.semantic_id[0, [14, 9], [18, 13], 0], [5, 6])

    def test_bad_arrays_are_named(self):
        add = renderer.add_mesh
        self.assert_invalid(r"indices\[1, 2\] is -1", add, "bad", positions=CORNERS, indices=[[0, 1, 2], [0, 2, -1]])
        self.assert_invalid(r"indices\[2\]", add, "bad", positions=CORNERS, indices=[0, 1, 4])
        self.assert_invalid("indices holds float64", add, "bad", positions=CORNERS, indices=[0, 1, 2.5])
        self.assert_invalid(r"positions has the shape \(3, 4\)", add, "bad", dict(positions=CORNERS.T))
        self.assert_invalid("colors holds bytes", add, "bad", positions=CORNERS, colors=np.ones((4, 4), np.uint8))
        self.assert_invalid("radius", add, "bad", manyview.sphere(-1))
        self.assert_invalid(r"\(3, 8, 8\)", renderer.add_texture, "bad", np.zeros((3, 8, 8)))

    def test_many_meshes_move_in_one_message(self):
        names = [f"cloth {scene}" for scene in scenes]
        for name in names:
            renderer.add_mesh(name, positions=CORNERS, indices=FACES, dynamic=True)
        renderer.add_mesh_hierarchy(scenes, names)
        renderer.update_mesh(names, CORNERS + np.array([[-1, 0, 0], [0, 0, 0], [1, 0, 0]])[:, None])
        renderer.update_mesh(names[1], 2 * CORNERS)
        self.assert_invalid("dynamic=True", renderer.update_mesh, [names[0], "square"], CORNERS)
        self.assert_invalid("vertex 0", renderer.update_mesh, names[:2], [CORNERS, CORNERS * np.nan])
        self.assertEqual(extents(), [[4, 8, 12, 16], [8, 4, 24, 20], [20, 8, 28, 16]])

    def test_shapes_have_the_sizes_asked_for(self):
        for shape, size in [
            (manyview.box((1, 2, 3)), [1, 2, 3]),
            (manyview.sphere(2), [4, 4, 4]),
            (manyview.capsule(0.5, 2, axis="z"), [1, 1, 3]),
            (manyview.cylinder(1, 3, axis="x"), [3, 2, 2]),
            (manyview.cone(1, 3), [2, 3, 2]),
            (manyview.heightfield([[0, 0, 1], [0, 0, 0]], (4, 2), base=0.5), [4, 1.5, 2]),
        ]:
            renderer.add_mesh("shape", shape, replace=True)
            bounds = renderer.mesh_hierarchy_bounds("shape")
            assert_allclose(bounds["max"] - bounds["min"], size, atol=1e-5, err_msg=shape.name)

    def test_pixels_are_upright_and_can_be_replaced_and_removed(self):
        renderer.add_texture("picture", np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8).repeat(4, 0).repeat(4, 1))
        renderer.add_mesh_hierarchy(0, "square", texture="picture")
        assert_allclose(renderer.step().color[0, 10:15:4, 14:19:4, :3], [[RED, GREEN], [BLUE, WHITE]], atol=8)
        renderer.add_texture("picture", np.full((2, 2), 0.5), replace=True)
        assert_allclose(middles()[0], [188] * 3, atol=1)  # A linear half, in sRGB.
        renderer.clear(0)
        renderer.remove_texture("picture")
        self.assert_refused("unknown-name", "picture", renderer.add_mesh_hierarchy, 0, "square", texture="picture")

    def test_a_sensor_sees_its_layers_alone(self):
        renderer.add_mesh_hierarchy(scenes, "square", layers=[1, 2, 3])
        with renderer.add_sensor(tile_size=(32, 24), outputs=["depth"], layers=2, trace_above=np.inf) as sensor:
            sensor.update_camera(scenes, PROJECTION, VIEW)
            renderer.prepare()
            assert_allclose(sensor.step().depth[:, 12, 16, 0], [0, 2, 2], rtol=1e-4)

    def test_environment_maps_and_spot_lights_light_the_scene(self):
        renderer.add_environment_map("sky", np.full((8, 16, 3), 0.5))
        self.addCleanup(renderer.set_environment, scenes, map=None)
        renderer.add_mesh_hierarchy(scenes, "square")
        renderer.set_environment(scenes, ambient=0, map=["sky", "sky", None], map_intensity=[1, 2, 1])
        # The light is 1 m in front of pixel (16, 12), where its falloff is a half. Its cone ends 2.5 pixels away.
        cone = dict(inner_cone_angle=0.2, outer_cone_angle=0.3)
        renderer.add_light(2, "spot", position=(1 / 16, -1 / 16, 1), direction=(0, 0, -1), **cone)
        assert_allclose(renderer.step().color[:, 12, [16, 19], 0], [[188, 188], [255, 255], [188, 0]], atol=2)

    def test_ambient_occlusion_darkens_a_crease_and_tone_mapping_dims_white(self):
        renderer.add_mesh("wall", manyview.plane(8, axis="z"))
        renderer.add_mesh("ledge", manyview.box((8, 0.5, 2)))
        renderer.add_mesh_hierarchy(0, ["wall", "ledge"], bake=[np.eye(4), translation(0, -0.75, 0)])
        options = dict(tile_size=(32, 24), ambient_occlusion=dict(radius=0.5), tone_mapping="neutral")
        with renderer.add_sensor(**options) as sensor:
            column = sensor.step(projections=PROJECTION, views=VIEW).color[0, :, 16, 0]
        self.assertAlmostEqual(int(column[2]), 240, delta=1)  # PBR Neutral takes 1 to 0.869.
        self.assertLess(column[15], 230)
