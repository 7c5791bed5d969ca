// As the SDK loads, its closure serialiser calls a function that Node 22 warns about and Node 23 lacks.
import util from 'node:util';

Object.assign(util, { isPrimitive: (value: unknown) => value !== Object(value) });
