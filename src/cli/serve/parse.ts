import * as v from 'valibot';
import { badMessage } from './message.js';

export const Indices = v.instance(Uint32Array);
export const Floats = v.union([v.instance(Float32Array), v.instance(Float64Array)]);

/** Checks a part of a request, which the error calls `name`. */
export function parse<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  name: string,
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true });
  if (success) return output;
  const path = v.getDotPath(issues[0]);
  throw badMessage(`${path ? `${name}.${path}` : name}: ${issues[0].message}`);
}
