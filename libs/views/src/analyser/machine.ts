import { setFlagsFromString } from 'node:v8';
import { messageOf } from '@headrace/base';
import { systemCalls } from './system-calls';

/** The analyser refused a request. The message is its own, and may end in `[at LINE:COLUMN]`. */
export class Refusal extends Error {}

/** The analyser ran out of stack or memory. It starts afresh, with nothing registered. */
export class Breakdown extends Error {}

type Exports = Record<string, (...args: number[]) => number> & { memory: { buffer: ArrayBuffer } };

// TypeScript declares this only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

/** The running WebAssembly module: bytes in, bytes out. */
export class Machine {
  /** Goes up whenever what was registered is lost. */
  breakdowns = 0;
  private readonly module: object;
  private running?: Exports;

  constructor(
    code: Uint8Array,
    private readonly zones: string,
  ) {
    // By default V8 spends longer optimising this much code than a small check takes to run.
    setFlagsFromString('--wasm-tiering-budget=50000000');
    this.module = new WebAssembly.Module(code);
  }

  send(method: string, request: Uint8Array): Uint8Array {
    // It counts as lost until it answers: a call that is broken off from outside runs no `catch`.
    let { running } = this;
    this.running = undefined;
    this.breakdowns++;
    const keep = (): void => {
      this.running = running;
      this.breakdowns--;
    };
    try {
      const response = exchange((running ??= this.start()), method, request);
      keep();
      return response;
    } catch (error) {
      if (!(error instanceof Refusal)) throw new Breakdown(messageOf(error));
      keep();
      throw error;
    }
  }

  private start(): Exports {
    const memory = (): Buffer => Buffer.from(exports.memory.buffer);
    const imports = { wasi_snapshot_preview1: systemCalls(this.zones, memory) };
    const exports: Exports = new WebAssembly.Instance(this.module, imports).exports;
    exports['_initialize']!();
    return exports;
  }
}

function exchange(exports: Exports, method: string, request: Uint8Array): Uint8Array {
  // Addresses past 2 GB come back negative.
  const run = (name: string, ...args: number[]): number => exports[name]!(...args) >>> 0;
  const at = (start: number, size: number): Buffer =>
    Buffer.from(exports.memory.buffer, start, size);
  // The first four bytes receive the size of the response.
  const block = run('wasm_malloc', request.length + 4);
  if (!block) throw new Error('out of memory');
  at(block + 4, request.length).set(request);
  const answer = run(`ZetaSqlLocalService_${method}`, block + 4, request.length, block);
  const size = at(block, 4).readUInt32LE();
  run('wasm_free', block);
  if (!answer) {
    const text = at(run('wasm_get_last_error'), run('wasm_get_last_error_size')).toString();
    throw new Refusal(text.replace(/^Code: \w+, Message: /, ''));
  }
  const response = new Uint8Array(at(answer, size));
  run('wasm_free', answer);
  return response;
}
