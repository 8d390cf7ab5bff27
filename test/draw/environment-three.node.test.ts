import { readFile } from 'node:fs/promises';
import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { sharedUrl, useBrowser } from '../support/browser.js';
import { glb, sphere } from '../support/glb.js';
import { capture, placed, testRenderer } from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';

const CELL = 48;
const ROUGHNESSES = [0.1, 0.3, 0.5, 0.75, 1];
const FINISHES = [
  { metallic: 1, color: [1, 1, 1] },
  { metallic: 1, color: [1, 0.77, 0.34] },
  { metallic: 0, color: [0.6, 0.1, 0.05] },
];
const BALLS = FINISHES.flatMap((finish, row) =>
  ROUGHNESSES.map((roughness, column) => ({ ...finish, roughness, row, column })),
);
const [WIDTH, HEIGHT] = [ROUGHNESSES.length * CELL, FINISHES.length * CELL];
const INTENSITY = 0.5;

/** Runs in the page. The picture's rows run upwards. */
async function drawInThree({ url, balls, width, height, cell, intensity }) {
  const three = await load('/node_modules/three/build/three.module.js');
  const { HDRLoader } = await load('/node_modules/three/examples/jsm/loaders/HDRLoader.js');
  const canvas = new OffscreenCanvas(width, height);
  const renderer = new three.WebGLRenderer({ canvas });
  renderer.toneMapping = three.NeutralToneMapping;
  const scene = new three.Scene();
  scene.environment = await new HDRLoader().loadAsync(url);
  scene.environment.mapping = three.EquirectangularReflectionMapping;
  scene.environmentIntensity = intensity;
  const geometry = new three.SphereGeometry(0.48, 48, 24);
  for (const { metallic, color, roughness, row, column } of balls) {
    const material = new three.MeshStandardMaterial({
      metalness: metallic,
      roughness,
      color: new three.Color(...color),
    });
    scene.add(new three.Mesh(geometry, material).translateX(column + 0.5).translateY(row + 0.5));
  }
  renderer.render(scene, new three.OrthographicCamera(0, width / cell, height / cell, 0, -5, 5));
  const gl = renderer.getContext();
  const pixels = new Uint8Array(width * height * 4);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return [...pixels];
}

describeShared('PBR under a photographed room', () => {
  const site = useBrowser();

  test("is three.js's, for metals and dielectrics of each roughness", async () => {
    const file = ['scenes', 'lythwood_room_1k.hdr'];
    const job = {
      url: sharedUrl(...file),
      balls: BALLS,
      width: WIDTH,
      height: HEIGHT,
      cell: CELL,
      intensity: INTENSITY,
    };
    const page = await site.open();
    const imports = { three: '/node_modules/three/build/three.module.js' };
    await page.addScriptTag({ type: 'importmap', content: JSON.stringify({ imports }) });
    const expected = await page.evaluate(drawInThree, job);

    const renderer = await testRenderer({
      tileSize: [WIDTH, HEIGHT],
      shading: 'pbr',
      ambient: 0,
      toneMapping: 'neutral',
    });
    await renderer.addEnvironmentMap('room', await readFile(sharedPath(...file)));
    await renderer.addFile(glb('ball', [sphere(48)]));
    for (const { metallic, color, roughness, row, column } of BALLS)
      renderer.addMeshHierarchy(0, 'ball', {
        metallic,
        roughness,
        color: [...color, 1],
        bake: placed([column + 0.5, row + 0.5, 0], 0.48),
      });
    // three.js has +X in the middle of a map.
    renderer.setEnvironment(0, { map: 'room', mapIntensity: INTENSITY, mapRotation: -Math.PI / 2 });
    renderer.updateCamera(0, mat4.ortho([], 0, WIDTH / CELL, 0, HEIGHT / CELL, -5, 5), mat4.create());
    const { color } = await capture(renderer);

    const meanErrors = BALLS.map(({ row, column }) => {
      let [sum, count] = [0, 0];
      for (let y = row * CELL; y < (row + 1) * CELL; y++) {
        for (let x = column * CELL; x < (column + 1) * CELL; x++) {
          if (Math.hypot((x % CELL) + 0.5 - CELL / 2, (y % CELL) + 0.5 - CELL / 2) > 0.46 * CELL) continue;
          for (let i = 0; i < 3; i++, count++)
            sum += Math.abs(color[((HEIGHT - 1 - y) * WIDTH + x) * 4 + i] - expected[(y * WIDTH + x) * 4 + i]);
        }
      }
      return sum / count;
    });
    // Of 255. Each renderer approximates the wide lobes of rough metals in its own way.
    expect(Math.max(...meanErrors)).toBeLessThan(8);
    expect(Math.max(...meanErrors.filter((_, i) => BALLS[i].metallic === 0))).toBeLessThan(2);
  });
});
