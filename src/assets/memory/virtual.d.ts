/** Made by build/kernels.ts. */
declare module 'virtual:kernel/*' {
  const wasmBase64: string;
  export default wasmBase64;
}
