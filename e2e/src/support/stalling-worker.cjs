// Loaded into a worker before its bundle. Prism splits a bundle only when it seems stuck, so this
// holds up the first bundle of each stage that is more than a moment's work.
const console = require('node:console');
const timers = require('node:timers/promises');

const STALL_MS = 1000;
const stages = new Set();
let [pausesLeft, stall] = [0, undefined];

// The SDK announces each bundle here, with its stage.
Object.defineProperty(console, 'debug', {
  get: () => (_, stage) => {
    if (!stages.has(stage)) pausesLeft = 2;
    stages.add(stage);
  },
  set() {},
});

// Steps pause with this between elements, many times a second. Bundles that run side by side all wait.
const { setImmediate, setTimeout } = timers;
timers.setImmediate = async () => {
  if (--pausesLeft === 0) stall = setTimeout(STALL_MS);
  await stall;
  return setImmediate();
};
