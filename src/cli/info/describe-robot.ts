import type { Renderer } from '../../index.js';
import { loadRobot } from '../../robots/index.js';
import { counted, printable } from '../shared/terminal.js';
import { sizeOf, table } from './table.js';

/** A robot's links, and the joints that `setJoints` takes, in that order. */
export async function describeRobot(renderer: Renderer, path: string): Promise<string> {
  const robot = await loadRobot(renderer, path, { missingImages: 'warn' });
  const links = robot.links.map((name) => {
    const { parent = '', joint, template } = robot.link(name);
    const triangles = template === undefined ? 0 : renderer.meshHierarchyStats(template).triangles;
    return { triangles, cells: [name, parent, joint?.type ?? '', triangles.toLocaleString('en-US')].map(printable) };
  });
  const limit = (value: number): string => (Number.isFinite(value) ? String(Number(value.toPrecision(4))) : 'none');
  const joints = robot.joints.map(({ name, type, lower, upper }) => [
    printable(name),
    type,
    limit(lower),
    limit(upper),
  ]);
  const triangles = links.reduce((sum, link) => sum + link.triangles, 0);
  const totals = [counted(links.length, 'link'), counted(joints.length, 'joint'), counted(triangles, 'triangle')];
  const size = sizeOf(robot.bounds());
  robot.unload();
  return [
    `${printable(path)}: a robot of ${totals.join(', ')}, ${size}`,
    ...table([['link', 'parent', 'held by', 'triangles'], ...links.map(({ cells }) => cells)], [3]),
    ...(joints.length > 0 ? ['', ...table([['joint', 'type', 'lower', 'upper'], ...joints], [2, 3])] : []),
  ].join('\n');
}
