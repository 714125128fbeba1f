export { BindingResult, Errors, type FieldError } from './binding-result.js';
export { ConversionService } from './conversion/conversion-service.js';
export { Int } from './conversion/numbers.js';
export { UUID } from './conversion/scalars.js';
export { omitOf, partialOf, pickOf } from './derived-types.js';
export { Field, type FieldOptions } from './field.js';
export { type CollectionType, Converter, type Infer, mapOf, oneOf, recordOf, setOf, type TypeRef } from './types.js';
export { type ValidationIssue, Validator } from './validation/validator.js';
export { StoredAs } from './stored-classes.js';
