import { onSwiftShader, testRenderer } from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { testReferenceCases } from './cases.js';
import { playHabitatCase, playModelCase } from './play-case.js';

describeShared('reference pictures in Node', () => {
  testReferenceCases(async (suite, entry) => {
    const renderer = await testRenderer({ ...entry.options, onWarning: () => {} });
    await (suite === 'habitat' ? playHabitatCase : playModelCase)(renderer, entry, (file) => sharedPath(suite, file));
    return renderer.read();
  }, onSwiftShader);
});
