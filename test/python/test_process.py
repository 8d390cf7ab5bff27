import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

from support import ROOT, TestCase, manyview


def fake_server(script):
    return [sys.executable, "-c", f"import struct, sys; out = sys.stdout.buffer; {script}"]


class Process(TestCase):
    def start(self, script, cwd=ROOT / "python", **env):
        """Runs a client that has made `renderer`, in a process group of its own, as a shell would."""
        prelude = (
            "import manyview, os, signal, sys, time\n"
            "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
            "renderer = manyview.create_renderer(scene_count=256, clear_color=(1, 0, 0, 1))\n"
        )
        # The server inherits standard error, so that pipe closes only when the server has gone too.
        client = subprocess.Popen(
            [sys.executable, "-Buc", prelude + textwrap.dedent(script)],
            cwd=cwd,
            env={**os.environ, **env},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.addCleanup(client.__exit__, None, None, None)
        self.addCleanup(client.kill)
        return client

    def test_ctrl_c_in_the_middle_of_a_frame_leaves_the_renderer_usable(self):
        client = self.start(
            """
            for attempt in range(3):
                try:
                    print("looping")
                    while True:
                        renderer.step()
                except KeyboardInterrupt:
                    print(renderer.add_empty_node(0), renderer.step().color[255, 0, 0].tolist())
            """
        )
        for attempt in range(3):
            self.assertEqual(client.stdout.readline(), "looping\n")
            select.select([], [], [], 0.1 * (attempt + 1))
            os.killpg(client.pid, signal.SIGINT)
            self.assertEqual(client.stdout.readline(), f"{attempt} [255, 0, 0, 255]\n")
        self.assertNotIn("Traceback", client.communicate(timeout=60)[1])
        self.assertEqual(client.returncode, 0)

    def test_an_interrupt_at_any_moment_never_mixes_up_replies(self):
        client = self.start(
            """
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            for attempt in range(2000):
                try:
                    signal.setitimer(signal.ITIMER_REAL, 1e-6 * (1 + attempt % 300))
                    while True:
                        renderer.stats()
                except KeyboardInterrupt:
                    assert renderer.add_empty_node(0) == attempt
            """
        )
        errors = client.communicate(timeout=90)[1]
        self.assertEqual(client.returncode, 0, errors)

    def test_the_server_ends_when_its_client_is_killed_even_if_a_fork_lives_on(self):
        client = self.start(
            """
            if os.fork() == 0:
                os.close(2)
                try:
                    renderer.stats()
                except manyview.ManyviewError as error:
                    print(error)
                sys.stdin.read()
                os._exit(0)
            while True:
                renderer.step()
            """
        )
        self.assertIn("fork", client.stdout.readline())
        client.kill()
        while True:
            self.assertTrue(select.select([client.stderr], [], [], 60)[0], "The server is still running.")
            if not os.read(client.stderr.fileno(), 4096):
                break

    def test_a_copy_of_the_client_finds_the_package_and_the_last_reference_ends_the_server(self):
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(ROOT / "python/manyview.py", folder)
            Path(folder, "node_modules").mkdir()
            Path(folder, "node_modules/manyview").symlink_to(ROOT)
            script = "server = renderer._connection._process; del renderer; print(server.poll())"
            self.assertEqual(self.start(script, cwd=folder).communicate(timeout=60)[0], "0\n")

    def test_a_server_that_dies_gives_an_error_and_no_hang(self):
        with manyview.create_renderer() as renderer:
            renderer._connection._process.kill()
            self.assert_refused("server-ended", "status -9", renderer.step)
            self.assert_refused("server-ended", "status -9", renderer.stats)
        self.assert_refused("destroyed", "destroyed", renderer.stats)

    def test_a_server_that_cannot_start_says_why(self):
        create = manyview.create_renderer
        self.assert_refused("invalid-argument", "-3", create, scene_count=-3)
        self.assert_refused("server-ended", "status 7", create, command=fake_server("sys.exit(7)"))
        self.assert_refused("server-ended", "Welcome", create, command=fake_server("print('Welcome to the cluster')"))
        newer = """out.write(struct.pack('<4sIQ', b'MNYV', 14, 0) + b'{"protocol":2}')"""
        self.assert_refused("server-ended", "protocol 2", create, command=fake_server(newer))

    def test_a_setting_chooses_the_server(self):
        self.addCleanup(os.environ.pop, "MANYVIEW_COMMAND")
        os.environ["MANYVIEW_COMMAND"] = "'/no such/manyview' --flag"
        self.assert_refused("no-server", "'/no such/manyview'", manyview.create_renderer)
