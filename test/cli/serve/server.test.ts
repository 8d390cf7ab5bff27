import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { readMessages } from '../../../src/cli/serve/read-messages.js';
import { inCheckout } from '../support.js';

// Written from docs/training.md, not with the server's encoder.
function message(json, arrays = Buffer.alloc(0)) {
  const text = Buffer.from(typeof json === 'string' ? json : JSON.stringify(json));
  const sizes = Buffer.from(new Uint32Array([text.length, arrays.byteLength, 0]).buffer);
  return Buffer.concat([Buffer.from('MNYV'), sizes, text, arrays]);
}

function split(bytes) {
  const messages = [];
  for (let at = 0; at < bytes.length; ) {
    expect(bytes.toString('latin1', at, at + 4)).toBe('MNYV');
    const jsonEnd = at + 16 + bytes.readUInt32LE(at + 4);
    const end = jsonEnd + bytes.readUInt32LE(at + 8);
    messages.push({ ...JSON.parse(bytes.subarray(at + 16, jsonEnd)), bytes: [...bytes.subarray(jsonEnd, end)] });
    at = end;
  }
  return messages;
}

test('messages are found however the stream is cut, and after bytes that are none', async () => {
  const floats = Buffer.from(new Float32Array([1.5, -2]).buffer);
  const bytes = Buffer.concat([
    message(
      { a: { $array: 'uint8', length: 1 }, b: { $array: 'float32', length: 2 } },
      Buffer.concat([Buffer.of(7), floats]),
    ),
    Buffer.from('a stray line of text, with MNY in it\n'),
    message({ text: '椅子' }),
  ]);
  for (let size = 1; size <= bytes.length; size++) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    expect(await Readable.from(readMessages(Readable.from(chunks))).toArray()).toEqual([
      { message: { a: Uint8Array.of(7), b: Float32Array.of(1.5, -2) } },
      { error: expect.objectContaining({ code: 'invalid-argument' }) },
      { message: { text: '椅子' } },
    ]);
  }
});

test('the server answers each bad message with an error, goes on, and ends with its input', async () => {
  const huge = message({});
  huge.writeUInt32LE(2 ** 30, 12);
  const before = [
    [message({ method: 'stats' }), 'Call createRenderer first'],
    [message({ method: 'createRenderer', args: [{ sceneCount: -1 }] }), 'sceneCount'],
  ];
  const after = [
    [Buffer.from('GET / HTTP/1.1\r\n\r\n'), 'does not start with "MNYV"'],
    [message('{"method":'), 'JSON'],
    [huge, 'the limit is'],
    [message('null'), 'request'],
    [message({ method: 'constructor' }), '"constructor" is not a method'],
    [message({ method: 'addEmptyNode', args: [99] }), '99'],
    [message({ method: 'addSensor', args: [{ outputs: ['smell'] }] }), 'smell'],
    [message({ method: 'read', sensor: 5 }), 'no sensor 5'],
    [message({ method: 'step', args: [{ views: [1, 2] }] }), 'step.views'],
    [message({ method: 'step', args: [{ views: { $array: 'float64', length: 16 } }] }), 'does not fit'],
    [message({ method: 'stats' }, Buffer.alloc(3)), '3 of its bytes'],
  ];
  const server = spawn(process.execPath, [inCheckout('dist/cli/main.js'), 'serve'], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  server.stdin.end(
    Buffer.concat([
      ...before.map(([bytes]) => bytes),
      message({ method: 'createRenderer', args: [{ sceneCount: 2, tileSize: [1, 1], clearColor: [1, 0, 0.2, 1] }] }),
      ...after.map(([bytes]) => bytes),
      message({ method: 'step' }),
      message({ method: 'stats' }).subarray(0, 20),
    ]),
  );
  const [output, [status]] = await Promise.all([buffer(server.stdout), once(server, 'exit')]);

  const refusal = ([, text]) => ({ error: { code: 'invalid-argument', message: expect.stringContaining(text) } });
  expect(split(output)).toMatchObject([
    { protocol: 1 },
    ...before.map(refusal),
    { result: { sceneCount: 2 } },
    ...after.map(refusal),
    { result: { color: { $array: 'uint8', length: 8 } }, bytes: [255, 0, 51, 255, 255, 0, 51, 255] },
    refusal([null, 'ended in the middle']),
  ]);
  expect(status).toBe(0);
});
