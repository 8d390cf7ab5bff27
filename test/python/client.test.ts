import { expect, test } from 'vitest';
import { projectionFromIntrinsics } from '../../src/index.js';
import { inCheckout, run } from '../cli/support.js';
import { describeShared } from '../support/shared.js';
import { describePython } from './interpreter.js';

function passes(python, ...modules) {
  test.each(modules)('passes %s.py', async (module) => {
    const { status, stderr } = await run(python, ['-B', '-m', 'unittest', module], inCheckout('test/python'));
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/Ran [1-9]\d* tests?/);
  });
}

describePython(['cv2'], 'depth_to_points against OpenCV', (python) => passes(python, 'test_opencv'));

describePython(['mujoco'], 'the MuJoCo helper', (python) => {
  passes(python, 'test_mujoco');
  describeShared('on a real robot', () => passes(python, 'test_g1'));
});

describePython(['mujoco', 'gymnasium', 'imageio'], 'the Gymnasium wrapper, and the manual', (python) =>
  passes(python, 'test_gymnasium', 'test_docs'),
);

describePython([], 'the Python client', (python) => {
  passes(python, 'test_pictures', 'test_many', 'test_robots', 'test_points', 'test_datasets', 'test_process');

  test.each([
    ['negative-one-to-one', 40],
    ['zero-to-one', 40],
    ['negative-one-to-one', Infinity],
  ])("makes the library's projection for %s, out to %d", async (clipDepth, far) => {
    const script = `import manyview
print(manyview.projection_from_intrinsics(fx=50, fy=70, cx=20, cy=31, width=64, height=48, near=0.1,
    far=float("${far}"), clip_depth="${clipDepth}").T.ravel().tolist())`;
    const { stdout } = await run(python, ['-B', '-c', script], inCheckout('python'));
    const expected = projectionFromIntrinsics({
      fx: 50,
      fy: 70,
      cx: 20,
      cy: 31,
      width: 64,
      height: 48,
      near: 0.1,
      far,
      clipDepth,
    });
    expect(JSON.parse(stdout)).toEqual([...expected].map((value) => expect.closeTo(value, 6)));
  });
});
