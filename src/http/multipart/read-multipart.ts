import type { Readable } from 'node:stream';
import { BODY } from '../../errors/faults.js';
import { checkCharset } from '../charsets.js';
import type { Limits } from '../limits.js';
import type { MediaType } from '../media-type.js';
import { parseWithKoaBody } from './koa-body-entry.js';
import type { MultipartRequest } from './multipart-request.js';
import { PartCollector } from './part-collector.js';
import { malformedMultipart, PartSplitter } from './part-splitter.js';
import type { TempFiles } from './temp-files.js';

const BOUNDARY = /^[ !#-~]{1,200}$/;

export async function readMultipart(
  body: Readable,
  { parameters }: MediaType,
  limits: Limits,
  files: TempFiles,
): Promise<MultipartRequest> {
  const { boundary = '', charset } = parameters;
  if (!BOUNDARY.test(boundary)) throw malformedMultipart('the Content-Type has no usable boundary');
  const declaredCharset = charset === undefined ? undefined : checkCharset(charset, BODY);
  const collector = new PartCollector(limits, files);
  files.pace(body);
  try {
    await parseWithKoaBody(body, new PartSplitter(boundary, collector));
  } finally {
    body.destroy();
  }
  await files.finish();
  return collector.toRequest(declaredCharset);
}
