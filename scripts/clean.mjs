// tsc leaves the output of deleted sources behind, where mocha and npm pack would find it.
import { rmSync } from 'node:fs';

for (const folder of process.argv.slice(2)) rmSync(folder, { recursive: true, force: true });
