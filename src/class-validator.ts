export { ClassValidator } from './binding/validation/class-validator.js';
