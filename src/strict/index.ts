// Name it under "types" in tsconfig.json, and declarations that would misread a request stop compiling.
export type {} from './traps.js';

declare module './traps.js' {
  interface Switch {
    readonly on: true;
  }
}
