import { expect, test } from 'vitest';
import { projectionFromIntrinsics } from '../../src/index.js';
import { inCheckout, run } from '../cli/support.js';
import { describePython } from './interpreter.js';

describePython([], 'the Python client', (python) => {
  test.each(['test_pictures', 'test_process'])('passes %s.py', async (module) => {
    const { status, stderr } = await run(python, ['-B', '-m', 'unittest', module], inCheckout('test/python'));
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/Ran [1-9]\d* tests/);
  });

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
