import { MultipartFile } from '../../http/multipart/multipart-file.js';
import type { Binding } from '../binding.js';
import { isEmptyValue, type Sent } from '../form/form-node.js';
import type { FileShape } from '../shapes/shape.js';
import { A_FILE } from '../shapes/traits.js';
import { plainOf } from './any.js';
import { doubt, misfit, type Read, type Reader, type Setting } from './reader.js';

export class FileReader implements Reader {
  readonly #isWebFile: boolean;
  readonly #inSchema: boolean;

  constructor({ isWebFile }: FileShape, { inSchema }: Setting) {
    this.#isWebFile = isWebFile;
    this.#inSchema = inSchema;
  }

  text(sent: Sent, binding: Binding): Read {
    const values = typeof sent === 'string' ? [sent] : sent.values;
    for (const value of values) if (typeof value !== 'string' && value.file) return this.data(value.file, binding);
    if (values.every(isEmptyValue) && (typeof sent === 'string' || !sent.hasChildren)) return undefined;
    return this.#inSchema ? doubt(plainOf(sent), binding) : binding.invalid(A_FILE);
  }

  data(value: unknown, binding: Binding): Read {
    if (value instanceof MultipartFile) return this.#isWebFile ? value.toWebFile() : value;
    if (value === '' && !this.#inSchema) return undefined;
    return this.#isWebFile && value instanceof Blob ? value : misfit(value, binding, this.#inSchema, A_FILE);
  }
}
