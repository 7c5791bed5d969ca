#!/usr/bin/env node
import { jsonLoad } from './pipeline';

export const { run } = jsonLoad;

if (require.main === module) jsonLoad.main();
