/** Made by the `decoders` plugin of vite.config.ts. */
declare module 'virtual:decoder/*' {
  export const factory: (options: object) => Promise<never>;
  export const wasmBase64: string;
}
