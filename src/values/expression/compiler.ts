import { admit, checkName, findMethod, hasMember, readIndex, readProperty } from './members.js';
import { isPlainObject } from './methods.js';
import { applyBinary, asBoolean, asNumber, describe } from './operators.js';
import type { Node } from './parser.js';
import { ExpressionError } from './tokens.js';

/** The container's services by name. */
export interface NamedServices {
  has(name: string): boolean;
  get(name: string): unknown;
}

/** `current` is the item that a selection or projection is at. */
type Evaluate = (current: unknown) => unknown;

function isReal(node: Node): boolean {
  if (node.kind === 'literal') return node.real === true;
  if (node.kind === 'unary') return isReal(node.operand);
  if (node.kind === 'conditional') return isReal(node.whenTrue) || isReal(node.whenFalse);
  return node.kind === 'binary' && (isReal(node.left) || isReal(node.right));
}

/** Turns a syntax tree into closures, and finds on the way what is wrong whatever the services hold. */
export class Compiler {
  usesServices = false;
  callsMethods = false;
  readonly #services: NamedServices;
  #insideEach = 0;

  constructor(services: NamedServices) {
    this.#services = services;
  }

  compile(node: Node): Evaluate {
    switch (node.kind) {
      case 'literal':
        return () => node.value;
      case 'this':
        if (this.#insideEach > 0) return (current) => current;
        throw new ExpressionError('outside .?[ ] and .![ ] there is no #this, and a method needs a target');
      case 'service':
        return this.#service(node.name);
      case 'name':
        return this.#insideEach > 0 ? this.#memberOrService(node.name) : this.#service(node.name);
      case 'list': {
        const items = node.items.map((item) => this.compile(item));
        return (current) => items.map((item) => item(current));
      }
      case 'map': {
        const entries = node.entries.map(([key, value]) => [checkName(key), this.compile(value)] as const);
        return (current) => Object.fromEntries(entries.map(([key, value]) => [key, value(current)]));
      }
      case 'unary': {
        const operand = this.compile(node.operand);
        if (node.operator === '!') return (current) => !asBoolean(operand(current));
        return (current) => (node.operator === '-' ? 0 - asNumber(operand(current)) : asNumber(operand(current)));
      }
      case 'binary':
        return this.#binary(node.operator, this.compile(node.left), this.compile(node.right), isReal(node));
      case 'conditional': {
        const [test, whenTrue, whenFalse] = [node.test, node.whenTrue, node.whenFalse].map((part) =>
          this.compile(part),
        );
        return (current) => (asBoolean(test!(current)) ? whenTrue!(current) : whenFalse!(current));
      }
      default: {
        const target = this.compile(node.target);
        const step = this.#step(node);
        return (current) => {
          const value = target(current);
          return value === null && node.safe ? null : step(value, current);
        };
      }
    }
  }

  #step(node: Extract<Node, { target: Node }>): (target: unknown, current: unknown) => unknown {
    switch (node.kind) {
      case 'property':
        checkName(node.name);
        return (target) => readProperty(target, node.name);
      case 'index': {
        const index = this.compile(node.index);
        return (target, current) => readIndex(target, index(current));
      }
      case 'call': {
        this.callsMethods = true;
        checkName(node.name);
        const isOnService = node.target.kind === 'service' || (node.target.kind === 'name' && this.#insideEach === 0);
        const service = isOnService ? this.compile(node.target)(null) : null;
        if (service !== null) findMethod(service, node.name);
        const args = node.args.map((arg) => this.compile(arg));
        return (target, current) => admit(findMethod(target, node.name)(args.map((arg) => arg(current))));
      }
      case 'each': {
        this.#insideEach++;
        const body = this.compile(node.body);
        this.#insideEach--;
        return (target) => applyToEach(node.mode, target, body);
      }
    }
  }

  #binary(operator: string, left: Evaluate, right: Evaluate, real: boolean): Evaluate {
    if (operator === '&&') return (current) => asBoolean(left(current)) && asBoolean(right(current));
    if (operator === '||') return (current) => asBoolean(left(current)) || asBoolean(right(current));
    if (operator !== '?:') return (current) => applyBinary(operator, left(current), right(current), real);
    return (current) => {
      const value = left(current);
      return value === null || value === '' ? right(current) : value;
    };
  }

  #service(name: string): Evaluate {
    if (!this.#services.has(name)) throw new ExpressionError(`no service is bound to the name '${name}'`);
    this.usesServices = true;
    return () => admit(this.#services.get(name));
  }

  #memberOrService(name: string): Evaluate {
    checkName(name);
    const service = this.#services.has(name) ? this.#service(name) : undefined;
    return (current) => (service && !hasMember(current, name) ? service(current) : readProperty(current, name));
  }
}

function applyToEach(mode: string, target: unknown, body: Evaluate): unknown {
  const isMap = target instanceof Map || isPlainObject(target);
  if (!isMap && !Array.isArray(target) && !(target instanceof Set)) {
    throw new ExpressionError(`expected a list or a map, found ${describe(target)}`);
  }
  const entries = isMap ? (target instanceof Map ? [...target] : Object.entries(target)) : undefined;
  const items: unknown[] = entries?.map(([key, value]) => ({ key, value })) ?? [...(target as unknown[])].map(admit);
  if (mode === '!') return items.map((item) => body(item));
  const chosen = items.filter((item) => asBoolean(body(item)));
  if (mode !== '?') return chosen.at(mode === '^' ? 0 : -1) ?? null;
  return isMap
    ? Object.fromEntries((chosen as { key: string; value: unknown }[]).map((it) => [it.key, it.value]))
    : chosen;
}
