export { ClassValidator } from './binding/class-validator.js';
