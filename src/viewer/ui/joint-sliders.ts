import type { Joint } from '../../robots/index.js';
import type { Item } from '../files/item.js';
import { restPose } from '../studio/upright.js';
import { byId, element, setText } from './dom.js';

/** Shows the joints of one robot. Their values are the item's, so they outlast a reload. */
export class JointSliders {
  private shown?: { item: Item; joints: readonly Joint[] };

  constructor(private readonly onChange: () => void) {
    byId('reset-joints').onclick = () => {
      this.shown?.item.jointValues.clear();
      this.build();
      onChange();
    };
  }

  show(item: Item | undefined, joints: readonly Joint[] = []): void {
    byId('joint-section').hidden = joints.length === 0;
    // Each stage has its own copy of the joints, and the slider under the pointer has to stay.
    if (item === this.shown?.item && JSON.stringify(joints) === JSON.stringify(this.shown?.joints ?? [])) return;
    this.shown = item && { item, joints };
    this.build();
  }

  private build(): void {
    if (!this.shown) return;
    const { item, joints } = this.shown;
    const rest = restPose(joints);
    setText(byId('joint-owner'), item.name);
    byId('joints').replaceChildren(...joints.map((joint, index) => this.slider(item, joint, rest[index])));
  }

  private slider({ jointValues }: Item, { name, type, lower, upper }: Joint, rest: number): HTMLElement {
    const slides = type === 'prismatic' || (type !== 'revolute' && type !== 'continuous' && /\/[xyz]$/.test(name));
    const reach = slides ? 1 : Math.PI;
    const [min, max] = lower < upper && Number.isFinite(upper - lower) ? [lower, upper] : [rest - reach, rest + reach];
    const input = element('input', { type: 'range', min: String(min), max: String(max), step: 'any', ariaLabel: name });
    const output = element('output');
    const showValue = (): void => {
      const value = input.valueAsNumber;
      setText(output, slides ? `${value.toFixed(3)} m` : `${Math.round((value * 180) / Math.PI) + 0}°`);
    };
    input.valueAsNumber = jointValues.get(name) ?? rest;
    input.oninput = () => {
      jointValues.set(name, input.valueAsNumber);
      showValue();
      this.onChange();
    };
    showValue();
    return element('label', { className: 'joint' }, element('bdi', { title: name }, name), output, input);
  }
}
