export { Validator } from './validation/validator.js';
