from types import SimpleNamespace

import gymnasium
import mujoco
import numpy as np
from gymnasium.vector import AutoresetMode
from numpy.testing import assert_array_equal
from rays import agreement, cast
from support import PROJECTION, TestCase, manyview

from manyview_gymnasium import PixelObservations, PosesInInfo

SIZE = 40, 32
OPTIONS = dict(tile_size=SIZE, outputs=["depth", "semantic_id"], keep_state=True, model_options=dict(skybox=False))


def hoppers(mode, autoreset, *wrappers):
    """Their episodes last two steps, which are long enough to change the picture."""
    return gymnasium.make_vec(
        "Hopper-v5",
        2,
        mode,
        vector_kwargs=dict(autoreset_mode=autoreset),
        wrappers=wrappers,
        max_episode_steps=2,
        terminate_when_unhealthy=False,
        exclude_current_positions_from_observation=False,
        frame_skip=60,
    )


class Pixels(TestCase):
    def wrap(self, envs, **options):
        envs = PixelObservations(envs, **options)
        self.addCleanup(envs.close)
        return envs

    def assert_shows_its_state(self, model, observation):
        data = mujoco.MjData(model)
        data.qpos = observation["state"][: model.nq]
        mujoco.mj_forward(model, data)
        ids, depth = cast(model, data, 0, *SIZE)
        frame = SimpleNamespace(semantic_id=observation["semantic_id"][None], depth=observation["depth"][None])
        self.assertGreater((ids > 1).sum(), 15)
        self.assertGreaterEqual(agreement(frame, 0, ids, depth), 0.995)

    def play(self, envs):
        """Yields each step's infos, once every picture has been held against the state that came with it."""
        model = envs.unwrapped.get_attr("model")[0]
        observations, infos = envs.reset(seed=0)
        for _ in range(4):
            self.assertIn(observations, envs.observation_space)
            self.assertFalse([key for key in {**infos, **infos.get("final_info", {})} if "manyview" in key])
            for index in range(2):
                self.assert_shows_its_state(model, {key: value[index] for key, value in observations.items()})
            for final in infos.get("final_obs", ()):
                self.assertIn(final, envs.single_observation_space)
                self.assert_shows_its_state(model, final)
            yield infos
            observations, *_, infos = envs.step(np.array([[-1, -1, 1], [1, -1, -1]]))

    def test_next_step_autoreset_with_workers_that_send_no_poses(self):
        self.assertEqual(len(list(self.play(self.wrap(hoppers("async", AutoresetMode.NEXT_STEP), **OPTIONS)))), 4)

    def test_same_step_autoreset_gives_the_last_picture_too(self):
        for mode, wrappers in [("sync", ()), ("async", (PosesInInfo,))]:
            envs = self.wrap(hoppers(mode, AutoresetMode.SAME_STEP, *wrappers), **OPTIONS)
            self.assertEqual(["final_obs" in infos for infos in self.play(envs)], [False, False, True, False])

    def test_a_partial_reset_of_differing_models_without_cameras(self):
        envs = gymnasium.make_vec("InvertedPendulum-v5", 2, "sync", vector_kwargs=dict(autoreset_mode="Disabled"))
        envs.envs[1].unwrapped.model.geom_rgba[:] = 1, 0, 0, 1
        envs = self.wrap(envs, tile_size=SIZE)
        start, _ = envs.reset(seed=0)
        self.assertEqual((start.shape, start.dtype), ((2, 32, 40, 3), np.uint8))
        self.assertEqual([(picture.any(), picture[..., 1].any()) for picture in start], [(True, True), (True, False)])
        for _ in range(2):
            moved, *_ = envs.step(np.full((2, 1), 1.5))
        after, _ = envs.reset(seed=0, options=dict(reset_mask=np.array([True, False])))
        self.assertFalse((moved[0] == start[0]).all())
        assert_array_equal(after, [start[0], moved[1]])

        envs.renderer.update_camera(0, PROJECTION, manyview.look_at([0, 0, 5], [0, 0, 9]))
        self.assertEqual([picture.any() for picture in envs.reset()[0]], [False, True])

    def test_what_cannot_work_says_why(self):
        for envs, error, pattern in [
            (gymnasium.make_vec("CartPole-v1", 1, "sync"), TypeError, "no MuJoCo task"),
            (hoppers("async", AutoresetMode.SAME_STEP), ValueError, "PosesInInfo"),
        ]:
            self.addCleanup(envs.close)
            self.assertRaisesRegex(error, pattern, PixelObservations, envs)
