import { PartHeaders } from '#internal/http/multipart/part-headers.js';
import { safeFilename } from '#internal/http/multipart/filenames.js';
import { expect } from 'chai';
import { holds, text } from '../../support/properties.js';

describe('for any input', () => {
  holds(
    'a file name arrives, and its safe form is one plain name',
    [text.filter((it) => !/%(22|0[AD])/.test(it))],
    (name) => {
      const escaped = Buffer.from(name.replace(/["\r\n]/g, encodeURIComponent)).toString('latin1');
      const headers = new PartHeaders(`Content-Disposition: form-data; name="f"; filename="${escaped}"`);
      expect([headers.name('utf-8'), headers.filename('utf-8')]).to.eql(['f', name]);
      expect(safeFilename(name)).to.match(/^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u);
    },
  );
});
