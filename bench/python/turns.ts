import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Frame } from 'manyview/node';
import { median, takeTurns } from '../support/measure.js';
import { root } from '../support/paths.js';

/** A turn's time, and a digest of the picture that it led to, where one was drawn. */
export interface Sample {
  milliseconds: number;
  digest?: string;
}

/** The median times of two ways to do one thing, and in how many rounds their pictures differed. */
export interface Comparison {
  reference: number;
  contender: number;
  differing: number;
}

type Turn = (round: number) => Promise<Sample>;

const WARM_UP_ROUNDS = 2;

export async function compare(reference: Turn, contender: Turn, rounds: number): Promise<Comparison> {
  const count = WARM_UP_ROUNDS + rounds;
  const turns = await takeTurns([reference, contender], count, (turn, round) => turn(round));
  const [first, second] = turns.map((samples) => samples.slice(WARM_UP_ROUNDS).map(({ milliseconds }) => milliseconds));
  const differing = turns[0].filter(({ digest }, round) => digest !== turns[1][round].digest).length;
  return { reference: median(first), contender: median(second), differing };
}

export function digestOf(frame: Frame | undefined): string {
  return createHash('sha1')
    .update(frame?.color ?? '')
    .digest('hex');
}

/** A script of this folder, which answers each line of JSON with one. */
export class PythonScript {
  private readonly child;
  private readonly answers;

  constructor(name: string) {
    const interpreter = process.env.MANYVIEW_PYTHON ?? process.env.PYTHON ?? 'python3';
    this.child = spawn(interpreter, ['-B', join(root, 'bench/python', name)], {
      stdio: ['pipe', 'pipe', 'inherit'],
      env: { ...process.env, PYTHONPATH: join(root, 'python') },
    });
    // A script that cannot start gives no answer, which `ask` reports.
    for (const emitter of [this.child, this.child.stdin]) emitter.on('error', () => {});
    this.answers = createInterface(this.child.stdout)[Symbol.asyncIterator]();
  }

  async ask(question: unknown): Promise<Sample> {
    const plain = (_: string, value: unknown): unknown => (value instanceof Float32Array ? [...value] : value);
    this.child.stdin.write(`${JSON.stringify(question, plain)}\n`);
    const { done, value } = await this.answers.next();
    if (done) throw new Error('Python ended early. It needs NumPy; MANYVIEW_PYTHON chooses the interpreter.');
    return JSON.parse(value);
  }

  end(): void {
    this.child.stdin.end();
  }
}
