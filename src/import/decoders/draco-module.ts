import { factory, wasmBase64 } from 'virtual:decoder/draco';
import type { DecoderModule } from 'draco3d';
import { WasmModule } from './wasm-module.js';

export const dracoModule = new WasmModule<DecoderModule>(factory, wasmBase64);
