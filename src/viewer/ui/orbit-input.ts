import type { Orbit } from '../render/orbit.js';

/** Drag turns; Shift-drag, or another button, pans; the wheel zooms; two fingers pan and zoom. */
export function listenToPointer(canvas: HTMLElement, withOrbit: (move: (orbit: Orbit) => void) => void): void {
  const pointers = new Map<number, PointerEvent>();
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.ondblclick = () => withOrbit((orbit) => orbit.reset());

  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    const side = Math.min(canvas.clientWidth, canvas.clientHeight);
    const [right, down] = [(event.clientX - last.clientX) / side, (event.clientY - last.clientY) / side];
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    withOrbit((orbit) => {
      if (other) {
        orbit.zoom(gap(event, other) / gap(last, other));
        orbit.pan(right / 2, down / 2);
      } else if (event.shiftKey || event.buttons !== 1) orbit.pan(right, down);
      else orbit.turn(-Math.PI * right, Math.PI * down);
    });
  };

  canvas.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    withOrbit((orbit) => orbit.zoom(Math.exp(-pixels / 600)));
  };
}

function gap(first: PointerEvent, second: PointerEvent): number {
  return Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY) || 1;
}
