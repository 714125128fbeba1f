import { isUtf8 } from 'node:buffer';
import type { Limits } from '../limits.js';
import type { Pairs } from '../pairs.js';
import { MultipartFile } from './multipart-file.js';
import { MultipartRequest } from './multipart-request.js';
import { Part } from './part.js';

interface FormidableFile {
  readonly filepath: string;
  readonly originalFilename: string | null;
  readonly mimetype: string | null;
  readonly size: number;
}

interface MulterFile {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  readonly size: number;
  readonly path?: string;
  readonly buffer?: Buffer;
}

/** koa-body keeps files by field. multer keeps one, a list, or lists by field. */
export interface ForeignFiles {
  readonly file?: MulterFile;
  readonly files?: MulterFile[] | Readonly<Record<string, FormidableFile | FormidableFile[] | MulterFile[]>>;
}

/** Takes over what another parser has read. The files stay its own to delete. */
export function adoptMultipart(fields: Pairs, { file, files }: ForeignFiles, limits: Limits): MultipartRequest {
  const parts: Part[] = [];
  for (let at = 0; at < fields.length; at += 2)
    parts.push(new Part(fields[at]!, Buffer.from(fields[at + 1]!), limits, {}));
  for (const [key, sent] of [...Object.entries(files ?? {}), ['', file ?? []] as const]) {
    for (const foreign of [sent].flat() as (FormidableFile | MulterFile)[]) {
      const adopted = 'fieldname' in foreign ? fromMulter(foreign) : fromFormidable(key, foreign);
      if (adopted.originalFilename === '' && adopted.size === 0) continue;
      parts.push(new Part(adopted.name, adopted, limits));
    }
  }
  return new MultipartRequest(parts, limits);
}

function fromFormidable(name: string, { originalFilename, mimetype, filepath, size }: FormidableFile): MultipartFile {
  return new MultipartFile(name, originalFilename ?? '', mimetype ?? undefined, filepath, size);
}

function fromMulter({ fieldname, originalname, mimetype, path, buffer, size }: MulterFile): MultipartFile {
  return new MultipartFile(asUtf8(fieldname), asUtf8(originalname), mimetype, buffer ?? path, size);
}

/** Unless told otherwise, multer reads as Latin-1 the names that browsers send in UTF-8. */
function asUtf8(name: string): string {
  const bytes = Buffer.from(name, 'latin1');
  return bytes.toString('latin1') === name && isUtf8(bytes) ? bytes.toString() : name;
}
