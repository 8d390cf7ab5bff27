/** The settings by which CI runs the same picture tests down each path of the renderer. See docs/platforms.md. */
const { MANYVIEW_TEST_TRACE_ABOVE, MANYVIEW_TEST_AS_HARDWARE } = import.meta.env;

/** What a sensor gets unless its test says otherwise. */
export const sensorDefaults = MANYVIEW_TEST_TRACE_ABOVE ? { traceAbove: Number(MANYVIEW_TEST_TRACE_ABOVE) } : {};

/** Hides that a device is a software one, if the run asks for that, so that it takes the branches of a GPU. */
export function maskAdapter(device: GPUDevice) {
  if (!MANYVIEW_TEST_AS_HARDWARE) return device;
  const value = { vendor: 'masked', architecture: '', device: '', description: '', isFallbackAdapter: false };
  return Object.defineProperty(device, 'adapterInfo', { value, configurable: true });
}
