/** The device that the tests of one file share, and the errors that any test's device let through. */
export const fileDevice: { device?: Promise<GPUDevice>; uncaptured: string[] } = { uncaptured: [] };
