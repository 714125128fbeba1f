export type { Shape } from './shapes/shape.js';
