import { safeFilename } from '#internal/http/multipart/filenames.js';
import { expect } from 'chai';

describe('a file name', () => {
  it('is made safe on any system', () => {
    const names = {
      '..': 'file',
      '': 'file',
      '.htaccess': 'htaccess',
      'a.txt. ': 'a.txt',
      'NUL.txt': '_NUL.txt',
      'a\0b\r\n.txt': 'a_b__.txt',
      'x:stream': 'x_stream',
      'a\u202Egpj.exe': 'a_gpj.exe',
    };
    for (const [sent, safe] of Object.entries(names)) expect(safeFilename(sent)).to.equal(safe);
    expect(safeFilename(`${'渠'.repeat(200)}.txt`)).to.equal(`${'渠'.repeat(83)}.txt`);
  });
});
