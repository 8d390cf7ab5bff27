import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { inCheckout, scratchFolder } from '../cli/support.js';
import { describeNeeding } from '../support/shared.js';
import { findPython } from './interpreter.js';

const exec = promisify(execFile);

// A red cube of 1 m, whose front is 2 m away. Its texture goes through the image decoder, which is native code.
const DRAW = `
import shutil, sys, manyview, numpy as np
assert shutil.which("node") is None
with manyview.create_renderer(tile_size=(8, 8), outputs=["color", "depth"]) as renderer:
    renderer.add_texture("checks", sys.argv[1])
    urdf = b'<robot name="r"><link name="l"><visual><geometry><box size="1 1 1"/></geometry></visual></link></robot>'
    manyview.load_robot(renderer, urdf).add(0, color=(1, 0, 0, 1))
    projection = manyview.projection_from_intrinsics(fx=8, fy=8, cx=3.5, cy=3.5, width=8, height=8, near=0.1, far=9)
    frame = renderer.step(projections=projection, views=manyview.look_at([0, 0, 2.5], [0, 0, 0]))
print(frame.color[0, 4, 4].tolist(), np.count_nonzero(frame.depth), round(float(frame.depth.max()), 3))
`;

// It downloads Node and NumPy, and so runs only when it is asked for.
describeNeeding('MANYVIEW_TEST_WHEEL=1', Boolean(process.env.MANYVIEW_TEST_WHEEL), 'the wheel', () => {
  const folder = scratchFolder();

  test('draws in a fresh virtual environment, with no Node on PATH', { timeout: 600_000 }, async () => {
    const python = findPython();
    const [wheels, venv, home] = ['wheels', 'venv', 'home'].map((name) => join(folder, name));
    const pip = (...args) => exec(python, ['-m', 'pip', '--disable-pip-version-check', '--quiet', ...args]);
    await pip('wheel', '--no-deps', '--wheel-dir', wheels, inCheckout(''));
    await exec(python, ['-m', 'venv', '--without-pip', venv]);
    await pip('--python', join(venv, 'bin/python'), 'install', '--no-compile', join(wheels, readdirSync(wheels)[0]));

    // A new home has no SwiftShader unpacked in it yet.
    mkdirSync(home);
    const options = { cwd: home, env: { PATH: join(venv, 'bin'), HOME: home, MANYVIEW_ADAPTER: 'software' } };
    const drawn = await exec('python', ['-c', DRAW, inCheckout('assets/textures/checks.png')], options);
    expect(drawn.stdout).toBe('[255, 0, 0, 255] 16 2.0\n');

    const { version } = JSON.parse(readFileSync(inCheckout('package.json'), 'utf8'));
    expect((await exec('manyview', ['--version'], options)).stdout).toBe(`${version}\n`);
  });
});
