import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { readMessages } from '../../../src/cli/serve/read-messages.js';
import { inCheckout } from '../support.js';

// Written from docs/python.md, not with the server's encoder.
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

/** Gives a server all of its input at once, and returns its replies. It has to end well. */
async function converse(messages) {
  const server = spawn(process.execPath, [inCheckout('dist/cli/main.js'), 'serve'], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  server.stdin.end(Buffer.concat(messages));
  const [output, [status]] = await Promise.all([buffer(server.stdout), once(server, 'exit')]);
  expect(status).toBe(0);
  return split(output);
}

const bytesOf = (array) => Buffer.from(array.buffer);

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
  const each = { $each: { $array: 'uint32', length: 2 } };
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
    [message({ method: 'stats', count: 2 }), 'takes no count'],
    [message({ method: 'clear', args: [0], count: 2 ** 40 }), 'request.count'],
    [message({ method: 'clear', args: [{ $each: [0, 1] }], count: 2 }), 'not an array of the payload'],
    [message({ method: 'clear', args: [each], count: 3 }, bytesOf(Uint32Array.of(0, 1))), 'cannot share'],
    [message({ method: 'clear', args: [{ ...each, of: [0] }], count: 2 }, bytesOf(Uint32Array.of(0, 1))), 'index'],
    [message({ method: 'clear', args: [each], count: 2 }, bytesOf(Uint32Array.of(0, 2))), 'Entry 1 of 2'],
  ];
  const replies = await converse([
    ...before.map(([bytes]) => bytes),
    message({ method: 'createRenderer', args: [{ sceneCount: 2, tileSize: [1, 1], clearColor: [1, 0, 0.2, 1] }] }),
    ...after.map(([bytes]) => bytes),
    message({ method: 'step' }),
    message({ method: 'stats' }).subarray(0, 20),
  ]);

  const refusal = ([, text]) => ({ error: { code: 'invalid-argument', message: expect.stringContaining(text) } });
  expect(replies).toMatchObject([
    { protocol: 1 },
    ...before.map(refusal),
    { result: { sceneCount: 2 } },
    ...after.map(refusal),
    { result: { color: { $array: 'uint8', length: 8 } }, bytes: [255, 0, 51, 255, 255, 0, 51, 255] },
    refusal([null, 'ended in the middle']),
  ]);
});

// The requests were recorded from the client of version 0.1.0, which called each of its methods. At 2 m a metre is one
// pixel of a tile of 4x1, and the mesh is a square of 1 m.
test('the first client of protocol 1 gets the replies that it expects', async () => {
  const requests = JSON.parse(readFileSync(inCheckout('test/cli/serve/protocol-1.json'), 'utf8'));
  const [greeting, ...replies] = await converse(
    requests.map(({ json, arrays }) => message(json, Buffer.from(arrays, 'base64'))),
  );
  const repliesTo = (method) => replies.filter((_, index) => JSON.parse(requests[index].json).method === method);
  const resultsOf = (method) => repliesTo(method).map(({ result }) => result);
  const arraysOf = ({ result, bytes }) => {
    const types = { uint8: Uint8Array, uint32: Uint32Array, float32: Float32Array };
    const rest = [...bytes];
    const arrays = Object.entries(result).filter(([, value]) => value.$array);
    return Object.fromEntries(
      arrays.map(([name, { $array, length }]) => {
        const own = Uint8Array.from(rest.splice(0, length * types[$array].BYTES_PER_ELEMENT));
        return [name, [...new types[$array](own.buffer)].map((value) => Math.round(value * 1000) / 1000)];
      }),
    );
  };

  expect(greeting.protocol).toBe(1);
  expect(replies).toHaveLength(requests.length);
  expect(replies.filter(({ error }) => error)).toEqual(repliesTo('setPose'));
  expect(repliesTo('setPose')[0].error).toEqual({ code: 'invalid-argument', message: expect.stringContaining('skin') });
  // That client hands the members of these two results to constructors, so a new member would break it.
  expect(resultsOf('createRenderer')).toEqual([{ sceneCount: 2, adapter: expect.any(String) }]);
  expect(Object.keys(resultsOf('read')[0]).sort()).toEqual([
    'color',
    'depth',
    'height',
    'sceneCount',
    'semanticId',
    'width',
  ]);
  expect(resultsOf('addFile')).toEqual([{ file: 1, names: ['square'] }]);
  expect(resultsOf('meshHierarchyBounds')).toEqual([{ min: [-0.5, -0.5, 0], max: [0.5, 0.5, 0] }]);
  expect(resultsOf('meshHierarchySkeleton')).toEqual([null]);
  expect([...resultsOf('addMeshHierarchy'), ...resultsOf('addEmptyNode'), ...resultsOf('addLight')]).toEqual([
    0, 1, 0, 0,
  ]);
  expect(resultsOf('transformations')).toEqual([{ $array: 'float32', length: 16 }]);
  expect(resultsOf('sceneStats')).toMatchObject([{ nodeCount: 2 }]);

  const [first, unread, other] = repliesTo('step');
  const [black, green, blue, red] = [
    [0, 0, 0, 255],
    [0, 255, 0, 255],
    [0, 0, 255, 255],
    [255, 0, 0, 255],
  ];
  expect(arraysOf(first)).toEqual({
    color: [green, black, black, black, blue, blue, blue, red].flat(),
    depth: [2, 0, 0, 0, 0, 0, 0, 2],
    semanticId: [7, 0, 0, 0, 0, 0, 0, 9],
  });
  expect(unread.result).toBeNull();
  expect(arraysOf(repliesTo('read')[0]).semanticId).toEqual([0, 7, 0, 0, 0, 0, 0, 9]);
  expect(arraysOf(other)).toEqual({ depth: [0, 0, 1.5, 0, 0, 1.5, 0, 0] });
});
