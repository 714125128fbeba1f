import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { PathSegment } from '../field-path.js';

export function pathOf({ path = [] }: StandardSchemaV1.Issue): PathSegment[] {
  // ArkType's paths are a subclass of Array, which `map` would construct again.
  return Array.from(path, (segment) => {
    const key: unknown = typeof segment === 'object' ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
}
