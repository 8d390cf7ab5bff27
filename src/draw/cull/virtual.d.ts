/** Made by build/kernels.ts. */
declare module 'virtual:cull-kernel' {
  const wasmBase64: string;
  export default wasmBase64;
}
