// class-transformer is optional, and exports no way to read its decorators. This file is CommonJS because a `require`
// within `try` is the one way to load what may be missing that is both synchronous and followed by bundlers.
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';

/** Undefined where class-transformer is not installed. */
function transformerStorage(): MetadataStorage | undefined {
  class Probe {}
  try {
    (require('class-transformer') as typeof import('class-transformer')).Exclude()(Probe);
    const storage: MetadataStorage = require('class-transformer/cjs/storage.js').defaultMetadataStorage;
    if (storage.getStrategy(Probe) === 'excludeAll') return storage;
    // A bundler has given the application the package's other build.
    return require('class-transformer/esm5/storage.js').defaultMetadataStorage;
  } catch {
    return undefined;
  }
}

export = transformerStorage;
