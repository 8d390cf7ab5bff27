import contextlib
import io
import os
import re
import textwrap

from support import ROOT, TestCase


class Docs(TestCase):
    def test_the_snippets_run_and_give_the_shapes_that_they_say(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(ROOT)
        first, *rest = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
        names = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec(first + textwrap.indent("".join(rest), "    "), names)
        self.assertEqual(
            [names[name].shape for name in ("cubes", "points", "pixels")], [(16, 3), (16, 64, 128, 3), (4, 84, 84, 3)]
        )
