// Loaded into a worker before its bundle. Prism splits a bundle only when it seems stuck, so this
// holds up the first bundle of each stage that is more than a moment's work.
const console = require('node:console');
const timers = require('node:timers/promises');

const STALL_MS = 1000;
const stages = new Set();
let pausesLeft = 0;

// The SDK announces each bundle here, with its stage.
Object.defineProperty(console, 'debug', {
  get: () => (_, stage) => {
    if (!stages.has(stage)) pausesLeft = 2;
    stages.add(stage);
  },
  set() {},
});

// Steps pause with this between elements, many times a second.
const { setImmediate, setTimeout } = timers;
timers.setImmediate = () => (--pausesLeft === 0 ? setTimeout(STALL_MS) : setImmediate());
