// Runs one job in this process, and prints its results as JSON.

import * as kit from '../dist/node/index.js';
import { runGroup } from './group.js';

const job = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await runGroup(kit, await import(`./groups/${job.file}.js`), job)));
