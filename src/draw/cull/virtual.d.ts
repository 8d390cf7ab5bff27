/** Made by the `kernels` plugin of vite.config.ts. */
declare module 'virtual:cull-kernel' {
  const wasmBase64: string;
  export default wasmBase64;
}
