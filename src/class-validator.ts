export { ClassValidator } from './binding/class-validator/class-validator.js';
