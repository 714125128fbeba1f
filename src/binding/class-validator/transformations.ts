import type { ExposeMetadata, TransformMetadata, TypeMetadata } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage.js';
import type { ModelClass, Side } from '../shapes/shape.js';
import { lineageOf } from './rules.js';
import transformerStorage from './transformer-storage.cjs';

/** What class-transformer's decorators say of a property, for one side. */
export interface Transformations {
  readonly type?: TypeMetadata | undefined;
  readonly exposed?: ExposeMetadata | undefined;
  readonly isExcluded: boolean;
  /** In the order that they run. */
  readonly transforms: readonly TransformMetadata[];
}

interface Scope {
  readonly toClassOnly?: boolean;
  readonly toPlainOnly?: boolean;
  readonly groups?: readonly string[];
}

/** class-transformer's `TransformationType`. */
export const DIRECTION = { input: 0, output: 1 } as const;

let loaded: { readonly storage: MetadataStorage | undefined } | undefined;

function storageOf(): MetadataStorage | undefined {
  return (loaded ??= { storage: transformerStorage() }).storage;
}

function isFor(side: Side, { toClassOnly = false, toPlainOnly = false }: Scope = {}): boolean {
  return toClassOnly === toPlainOnly || toClassOnly === (side === 'input');
}

/** No group is ever asked for. */
function needsGroup({ groups = [] }: Scope = {}): boolean {
  return groups.length > 0;
}

export function transformationsOf(model: ModelClass, property: string, side: Side): Transformations {
  const storage = storageOf();
  if (!storage) return { isExcluded: false, transforms: [] };
  // Its own look-ups stop at a class made by `partialOf`, `pickOf` or `omitOf`.
  const lineage = lineageOf(model);
  const nearest = <Found>(find: (owner: ModelClass) => Found): Found | undefined => lineage.map(find).find(Boolean);
  const [expose, exclude] = [
    nearest((owner) => storage.findExposeMetadata(owner, property)),
    nearest((owner) => storage.findExcludeMetadata(owner, property)),
  ];
  const exposed = expose && isFor(side, expose.options) ? expose : undefined;
  const strategy = lineage.map((owner) => storage.getStrategy(owner)).find((it) => it !== 'none');
  const isHidden = exposed ? needsGroup(exposed.options) : strategy === 'excludeAll';
  const transforms = lineage
    .toReversed()
    .flatMap((owner) => storage.findTransformMetadatas(owner, property, DIRECTION[side]))
    .filter(({ options }) => !needsGroup(options));
  return {
    type: nearest((owner) => storage.findTypeMetadata(owner, property)),
    exposed,
    isExcluded: isHidden || (exclude !== undefined && isFor(side, exclude.options)),
    transforms: [...new Set(transforms)],
  };
}

export function exposedProperties(model: ModelClass): string[] {
  const exposed = lineageOf(model).flatMap((owner) => storageOf()?.getExposedMetadatas(owner) ?? []);
  return exposed.map(({ propertyName }) => propertyName!);
}
