import { ServerResponse } from 'node:http';
import { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import {
  GetMapping,
  HttpMethod,
  HttpSession,
  Model,
  ModelAttribute,
  PostMapping,
  Principal,
  Redirect,
  RedirectAttributes,
  RequestMapping,
  RequestParam,
  RequestReader,
  ResponseWriter,
  RestController,
  SessionAttribute,
  SessionAttributes,
  SessionStatus,
  UriComponentsBuilder,
} from 'koa-argument-resolvers';
import { digestStream, Person } from './models.js';

@RestController('/session')
export class SessionController {
  @PostMapping('/login')
  login(@RequestParam() user: string, session: HttpSession) {
    session.setAttribute('user', user);
    return { value: user };
  }
  @PostMapping('/logout')
  logout(session: HttpSession) {
    session.invalidate();
    return { value: 'out' };
  }
  @GetMapping('/user') user(@SessionAttribute('user') value: string) {
    return { value };
  }
}

@RestController()
export class ExchangeController {
  @RequestMapping('/request/method') method(value: HttpMethod) {
    return { value };
  }
  @GetMapping('/request/locale') locale(locale: Intl.Locale) {
    return { value: locale.toString() };
  }
  @GetMapping('/request/principal') principal(value?: Principal) {
    return { value };
  }
  @PostMapping('/request/stream')
  stream(body: Readable) {
    return digestStream(body);
  }
  @PostMapping('/request/reader', { limits: { request: 1024 * 1024 } }) async reader(reader: RequestReader) {
    return { value: await text(reader) };
  }
  @GetMapping('/response/writer') writer(@RequestParam() v: string, out: ResponseWriter) {
    out.write(v);
  }
  @GetMapping('/response/stream') bytes(out: Writable) {
    out.write(Buffer.from('bytes'));
  }
  @GetMapping('/response/raw') raw(res: ServerResponse) {
    res.writeHead(202).end('accepted');
  }
  @GetMapping('/uri') uri(@RequestParam() v: string, uri: UriComponentsBuilder) {
    return { value: uri.path('/users/{v}').queryParam('page', 2).build({ v }) };
  }
}

@RestController('/flash')
export class FlashController {
  @PostMapping('/save')
  save(@RequestParam() note: string, attributes: RedirectAttributes) {
    attributes.addAttribute('id', 7).addAttribute('page', 2).addFlashAttribute('note', note);
    return new Redirect('/flash/show/{id}');
  }
  @GetMapping('/show/{id}') show(model: Model) {
    return { value: model.get('note') };
  }
}

@RestController('/wizard')
@SessionAttributes('draft')
export class WizardController {
  @ModelAttribute() draft() {
    return new Person();
  }
  @PostMapping('/step') step(@ModelAttribute('draft') value: Person) {
    return { value };
  }
  @PostMapping('/finish')
  finish(@ModelAttribute('draft') value: Person, status: SessionStatus) {
    status.setComplete();
    return { value };
  }
  @GetMapping('/map') map(model: Map<string, unknown>) {
    return { value: model.get('draft') };
  }
}
