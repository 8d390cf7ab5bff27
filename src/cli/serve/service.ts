import * as v from 'valibot';
import { createRenderer, type Renderer, type Warning } from '../../node/index.js';
import { refuse } from './methods.js';
import { parse } from './parse.js';
import { ServedRenderer } from './served-renderer.js';

/** Enough for 16 nodes in each of the most scenes that a renderer has. It bounds the work of one small message. */
const MAX_COUNT = 2 ** 24;

const Request = v.strictObject({
  method: v.string(),
  args: v.optional(v.array(v.any()), []),
  sensor: v.optional(v.number(), 0),
  count: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(MAX_COUNT))),
});
const Options = v.optional(v.record(v.string(), v.unknown()), {});

/** Answers one client's requests, from the one that creates its renderer on. */
export class Service {
  private renderer?: Renderer;
  private served?: ServedRenderer;
  private readonly warnings: Warning[] = [];

  async handle(message: unknown): Promise<unknown> {
    const request = parse(Request, message, 'request');
    if (request.method === 'createRenderer') return this.createRenderer(parse(Options, request.args[0], 'options'));
    return this.served?.call(request) ?? refuse(`${request.method} needs a renderer. Call createRenderer first.`);
  }

  /** The warnings since the last call, if there are any. */
  takeWarnings(): Warning[] | undefined {
    return this.warnings.length > 0 ? this.warnings.splice(0) : undefined;
  }

  destroy(): void {
    this.renderer?.destroy();
  }

  private async createRenderer(options: object): Promise<{ sceneCount: number; adapter: string }> {
    if (this.renderer) refuse('A server has one renderer. Start another server.');
    const renderer = await createRenderer({ ...options, onWarning: (warning) => this.warnings.push(warning) });
    this.renderer = renderer;
    this.served = new ServedRenderer(renderer);
    const { device, description } = renderer.device.adapterInfo;
    return { sceneCount: renderer.sceneCount, adapter: description || device };
  }
}
