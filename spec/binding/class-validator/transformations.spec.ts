import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as is from 'class-validator';
import { partialOf, ResponseStatusError } from 'koa-argument-resolvers';
import { mountError, ROOT, scratchFolder, serve } from '../../support/http.js';
import { bodyOf, modelOf, returning, validated, warningsOf } from './support.js';

describe('class-transformer’s @Transform', () => {
  class Search {
    @Transform(({ value }) => value.trim()) @is.MinLength(2) q!: string;
    @is.IsOptional() @Transform(({ obj, key }) => obj[key] === 'ja') @is.IsBoolean() open?: boolean;
    @is.IsOptional() @Transform(({ value }) => value.split(';')) @is.IsInt({ each: true }) ids?: number[];
    @is.IsOptional() @Type(() => Number) @Transform(({ value }) => value + 1) @is.IsInt() page?: number;
    @Expose() @Transform(({ value }) => value ?? 'name') @is.IsString() sort!: string;
  }

  it('gets what was sent, or what @Type made of it, and the rules get its result', async () => {
    const expected = { q: 'ab', open: true, ids: [1, 2], page: 2, sort: 'name' };
    expect(await (await modelOf(Search))('/?q=+ab+&open=ja&ids=1;2&page=1')).to.eql(expected);
    const bind = await bodyOf(Search);
    expect(await bind({ q: ' ab ', open: 'ja', ids: '1;2', page: '1' })).to.eql(expected);
    expect(await bind({ q: ' a ', ids: '1;x', page: 'x' })).to.eql([
      'body ids[1] invalid',
      'body page invalid',
      'body q constraint',
    ]);
    expect(await (await bodyOf(partialOf(Search)))({ q: ' ab ' })).to.eql({ q: 'ab' });
  });

  it('may give any object, and plain data is read as the nested class', async () => {
    class Id {
      constructor(readonly text: string) {}
    }
    class Query {
      @Transform(({ value }) => new Id(value)) @is.IsInstance(Id) id!: Id;
      @Transform(({ value }) => JSON.parse(value)) @is.IsOptional() @is.ValidateNested() search?: Search;
    }
    const bind = await bodyOf(Query);
    expect(await bind({ id: 'a' })).to.eql({ id: { text: 'a' } });
    expect(await bind({ id: 'a', search: '{"q":"a"}' })).to.eql(['body search.q constraint']);
  });

  it('refuses a value by throwing, and may not be asynchronous', async () => {
    const gone = () => {
      throw new ResponseStatusError(410);
    };
    class Odd {
      @Transform(gone) @is.Allow() gone?: string;
      @Transform(async () => gone()) @is.Allow() late?: string;
    }
    expect(await (await bodyOf(Search))({ q: 5 })).to.eql(['body q invalid']);
    const bind = await bodyOf(Odd);
    expect([await bind({ gone: 'a' }), await bind({ late: 'a' })]).to.eql([410, 500]);
  });

  it('is not passed over in silence for a response', () => {
    class Card {
      @Transform(() => '****', { toPlainOnly: true }) @is.IsString() number!: string;
    }
    expect(mountError(returning(Card, {}), validated()).message).to.include('Card.number: Its @Transform does not run');
    expect(warningsOf(returning(Search, {}))[0]).to.include('Search.q has a @Transform, which does not run');
  });
});

describe('class-transformer’s @Expose and @Exclude', () => {
  class Member {
    @Expose() id: number = 0;
    @Expose({ name: 'first_name' }) @is.MinLength(2) firstName!: string;
    @Exclude({ toPlainOnly: true }) @is.IsString() password!: string;
    @Exclude() @is.IsOptional() role?: string;
    @Expose({ groups: ['staff'] }) @is.IsOptional() salary?: number;
  }
  const member = { id: 7, password: 'p', role: 'admin', salary: 1 };

  it('name and hide the fields of a request', async () => {
    const bind = await bodyOf(Member);
    expect(await bind({ ...member, first_name: 'Al' })).to.eql({ id: 0, firstName: 'Al', password: 'p' });
    expect(await bind({ ...member, first_name: 'A' })).to.eql(['body first_name constraint']);
  });

  it('name and hide the fields of a response', async () => {
    @Exclude()
    class Closed {
      @Expose() @is.IsInt() id!: number;
      @is.IsString() password!: string;
    }
    const answerOf = async (type) =>
      (await serve(returning(type, { ...member, firstName: 'Al' }), validated())).json('/');
    for (const type of [Member, partialOf(Member)]) expect(await answerOf(type)).to.eql({ id: 7, first_name: 'Al' });
    for (const type of [Closed, partialOf(Closed)]) expect(await answerOf(type)).to.eql({ id: 7 });
  });
});

describe('class-transformer in a bundle', () => {
  const run = promisify(execFile);

  /** The name that a bundled program, away from all packages, finds for a field. */
  async function nameIn(declaration: string, ...flags: string[]) {
    const bundle = join(scratchFolder(), 'bundle.cjs');
    const cwd = fileURLToPath(ROOT);
    const bundling = run(
      join(cwd, 'node_modules/.bin/esbuild'),
      ['--bundle', '--platform=node', `--outfile=${bundle}`, ...flags],
      { cwd },
    );
    bundling.child.stdin!.end(`
      import 'reflect-metadata';
      import { IsString } from 'class-validator';
      import { ClassValidator } from 'koa-argument-resolvers/class-validator';
      class Dto {}
      IsString()(Dto.prototype, 'plain');
      ${declaration}
      console.log(new ClassValidator().fieldsOf(Dto, 'input')[0].name);`);
    await bundling;
    return (await run(process.execPath, [bundle])).stdout.trim();
  }

  it('is read in either of its builds', async () => {
    const exposed = "import { Expose } from 'class-transformer'; Expose({ name: 'exposed' })(Dto.prototype, 'plain');";
    expect(await nameIn(exposed)).to.equal('exposed');
    expect(await nameIn(exposed, '--main-fields=module,main')).to.equal('exposed');
  });

  it('may be missing', async () => {
    expect(await nameIn('', '--external:class-transformer')).to.equal('plain');
  });
});
