import mujoco
import numpy as np
from rays import agreement, cast
from support import ROOT, TestCase, manyview

SIZE = 64, 96


class G1(TestCase):
    def test_its_geoms_are_where_mj_ray_finds_them(self):
        spec = mujoco.MjSpec.from_file(str(ROOT.parent / "shared/robots/g1/g1_29dof_rev_1_0.xml"))
        spec.worldbody.add_camera(name="test", pos=[1.8, 0, 0.7], xyaxes=[0, 1, 0, 0, 0, 1], fovy=45)
        model = spec.compile()
        data = mujoco.MjData(model)
        data.qpos[7:] = np.random.default_rng(0).uniform(-0.5, 0.5, model.nq - 7)
        mujoco.mj_forward(model, data)
        with manyview.create_renderer(tile_size=SIZE, outputs=["depth", "semantic_id"]) as renderer:
            worlds = manyview.load_mujoco_model(renderer, model, skybox=False)
            worlds.add(0)
            frame = worlds.step(data, "test")
        ids, depth = cast(model, data, model.camera("test").id, *SIZE)
        self.assertGreater(len(np.unique(ids)), 25)
        self.assertGreaterEqual(agreement(frame, 0, ids, depth), 0.99)
