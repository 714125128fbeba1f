import { BODY, refusals } from '../../errors/faults.js';
import { checkCharset } from '../charsets.js';
import type { Limits } from '../limits.js';
import { type MediaType, MULTIPART_TYPE } from '../media-type.js';
import type { MultipartRequest } from './multipart-request.js';
import { headersTooLarge, PART_HEADER_BYTES, PartCollector } from './part-collector.js';
import { createPartParser } from './part-parser.js';
import type { TempFiles } from './temp-files.js';

const BOUNDARY = /^[ !#-~]{1,200}$/;
// formidable buffers headers without bound, so it is fed in slices and watched in between.
const SLICE_BYTES = 2 * PART_HEADER_BYTES;

export async function readMultipart(
  body: AsyncIterable<Buffer>,
  { parameters }: MediaType,
  limits: Limits,
  files: TempFiles,
): Promise<MultipartRequest> {
  const { boundary = '', charset } = parameters;
  if (!BOUNDARY.test(boundary)) {
    throw refusals.malformed(BODY, `valid ${MULTIPART_TYPE}`, 'the Content-Type has no usable boundary');
  }
  const collector = new PartCollector(limits, files, checkCharset(charset, BODY));
  const parser = await createPartParser(boundary, collector.onPart);

  let bytesOutsideParts = 0;
  for await (const chunk of body) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      const slice = chunk.subarray(start, start + SLICE_BYTES);
      const eventsBefore = collector.events;
      await parser.write(slice);
      if (collector.failure) throw collector.failure;
      bytesOutsideParts = collector.events === eventsBefore ? bytesOutsideParts + slice.length : 0;
      if (bytesOutsideParts >= SLICE_BYTES) throw headersTooLarge(PART_HEADER_BYTES);
    }
    await files.flush();
  }
  await parser.end();
  if (collector.failure) throw collector.failure;
  await files.finish();
  return collector.result;
}
