import json
import tempfile
from pathlib import Path

from numpy.testing import assert_array_equal
from support import PROJECTION, VIEW, TestCase, manyview, square

DOOR = """<robot name="door">
  <link name="frame"/>
  <link name="leaf"><visual><geometry><box size="0.5 0.5 0.01"/></geometry></visual></link>
  <joint name="slide" type="prismatic">
    <parent link="frame"/><child link="leaf"/><axis xyz="1 0 0"/><limit lower="-2" upper="2" effort="1" velocity="1"/>
  </joint>
</robot>"""


def instance(**contents):
    return {"stage_instance": {"template_name": "wall"}, "translation_origin": "asset_local", **contents}


FILES = {
    "test.scene_dataset_config.json": {
        kind: {"paths": {".json": ["."]}} for kind in ("stages", "objects", "scene_instances", "articulated_objects")
    },
    "wall.stage_config.json": {"render_asset": "square.gltf"},
    "tile.object_config.json": {"render_asset": "square.gltf", "semantic_id": 7},
    "lost.object_config.json": {"render_asset": "nowhere.glb"},
    "door.ao_config.json": {"urdf_filepath": "door.urdf"},
    "tiled.scene_instance.json": instance(object_instances=[{"template_name": "tile", "translation": [1, 0, 0]}]),
    "closed.scene_instance.json": instance(articulated_object_instances=[{"template_name": "door"}]),
    "broken.scene_instance.json": instance(object_instances=[{"template_name": "lost"}]),
}


class Datasets(TestCase):
    def test_many_scenes_are_added_whole_or_not_at_all(self):
        outputs = ["instance_id", "semantic_id"]
        with (
            tempfile.TemporaryDirectory() as folder,
            manyview.create_renderer(scene_count=2, tile_size=(32, 24), outputs=outputs) as renderer,
        ):
            for name, content in FILES.items():
                Path(folder, name).write_text(json.dumps(content))
            Path(folder, "square.gltf").write_bytes(square())
            Path(folder, "door.urdf").write_text(DOOR)
            dataset = manyview.load_scene_dataset(renderer, Path(folder, "test.scene_dataset_config.json"))
            self.assertEqual(sorted(dataset.scenes), ["broken", "closed", "tiled"])
            self.assert_refused("missing-assets", "nowhere.glb", dataset.add, [0, 1], ["tiled", "broken"])
            assert_array_equal(renderer.scene_stats([0, 1])["node_count"], [0, 0])

            tiled, closed = dataset.add(renderer.scenes, ["tiled", "closed"])
            [(name, node)], [door] = tiled.objects, closed.robots
            frame = renderer.step(joints={door: [-1]}, projections=PROJECTION, views=VIEW)
            self.assertEqual((name, frame.semantic_id[0, 12, 24, 0]), ("tile", 7))
            assert_array_equal(frame.instance_id[0, 12, [16, 24], 0], [tiled.stage + 1, node + 1])
            self.assertEqual(frame.instance_id[1, 12, 8, 0], door.node("leaf") + 1)
