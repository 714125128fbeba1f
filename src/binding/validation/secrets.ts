import { isSecretName } from '../../errors/censor.js';
import type { FieldShape, Shape } from '../shapes/shape.js';
import { holds } from '../shapes/traits.js';

const MOST_SECRETS = 100;

export function isHidden({ secret, from, name }: FieldShape): boolean {
  return secret === true || from === 'header' || from === 'cookie' || isSecretName(name);
}

/** The names, in the class and on the wire, of the fields that are declared as secret anywhere in a shape. */
export function hiddenPropertiesOf(shape: Shape): Set<string> {
  const properties = new Set<string>();
  holds(shape, (part) => {
    if (part.kind === 'object')
      for (const field of part.fields.filter(isHidden)) properties.add(field.property).add(field.name);
    return false;
  });
  return properties;
}

/** The texts that stand under a secret key of a value, at any depth. */
export function secretsIn(root: unknown, hidden: ReadonlySet<string>): string[] {
  const secrets = new Set<string>();
  const containers = new Map<unknown, boolean>([[root, false]]);
  for (const [container, isSecret] of containers) {
    if (typeof container !== 'object' || container === null || ArrayBuffer.isView(container)) continue;
    const isCollection = container instanceof Map || container instanceof Set || Array.isArray(container);
    for (const [key, value] of isCollection
      ? (container as Map<unknown, unknown>).entries()
      : Object.entries(container)) {
      const hides = isSecret || (typeof key === 'string' && (hidden.has(key) || isSecretName(key)));
      if (typeof value === 'object') containers.set(value, hides || containers.get(value) === true);
      else if (hides && value !== undefined) secrets.add(String(value as string));
      if (secrets.size >= MOST_SECRETS) return [...secrets];
    }
  }
  return [...secrets];
}
