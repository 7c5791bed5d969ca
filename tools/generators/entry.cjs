// Nx would want a second TypeScript loader of its own for these.
require('tsx/cjs');
module.exports = require('./src/index.ts');
