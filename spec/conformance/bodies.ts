import {
  Errors,
  HttpEntity,
  ModelAttribute,
  GetMapping,
  MultipartFile,
  MultiValueMap,
  PostMapping,
  RequestBody,
  RequestMapping,
  RequestParam,
  RequestPart,
  ResponseEntity,
  RestController,
  Typed,
  UriComponentsBuilder,
  Valid,
} from 'koa-argument-resolvers';
import { digest, echoFile, Item, Person, Signup, signupRules, Upload } from './models.js';

const fieldsOf = (errors: Errors) => ({ fields: [...new Set(errors.fieldErrors.map(({ field }) => field))].sort() });

@RestController()
export class ModelController {
  @RequestMapping('/implicit/model') implicit(value: Person) {
    return { value };
  }
  @PostMapping('/implicit/file') async file(avatar?: MultipartFile) {
    return { value: await echoFile(avatar) };
  }
  @RequestMapping('/model/person') person(@ModelAttribute() value: Person) {
    return { value };
  }
  @GetMapping('/model/path/{name}') path(@ModelAttribute() value: Person) {
    return { value };
  }
  @PostMapping('/model/valid') valid(@ModelAttribute() @Valid(signupRules) value: Signup) {
    return { value };
  }
  @PostMapping('/model/errors') errors(@ModelAttribute() @Valid(signupRules) _value: Signup, errors: Errors) {
    return fieldsOf(errors);
  }
  @PostMapping('/model/upload') async upload(@ModelAttribute() { title, file }: Upload) {
    return { title, file: await echoFile(file) };
  }
}

@RestController('/body')
export class BodyController {
  @RequestMapping('/person') person(@RequestBody() value: Person) {
    return { value };
  }
  @PostMapping('/optional') optional(@RequestBody({ required: false }) value?: Person) {
    return { value };
  }
  @PostMapping('/items') items(@RequestBody({ type: [Item] }) value: Item[]) {
    return { value };
  }
  @PostMapping('/text') text(@RequestBody() value: string) {
    return { value };
  }
  @PostMapping('/bytes') bytes(@RequestBody() bytes: Buffer) {
    return digest(bytes);
  }
  @PostMapping('/form') form(@RequestBody() value: MultiValueMap) {
    return { value };
  }
  @PostMapping('/valid') valid(@RequestBody() @Valid(signupRules) value: Signup) {
    return { value };
  }
  @PostMapping('/errors') errors(@RequestBody() @Valid(signupRules) _value: Signup, errors: Errors) {
    return fieldsOf(errors);
  }
  @PostMapping('/consumes', { consumes: 'application/json' }) consumes(@RequestBody() value: string) {
    return { value };
  }
}

@RestController('/entity')
export class EntityController {
  @PostMapping()
  entity(@Typed(HttpEntity, Item) entity: HttpEntity<Item>) {
    return { header: entity.headers.getFirst('x-value'), body: entity.body };
  }
  @PostMapping('/created')
  created(@RequestBody() value: Item, uri: UriComponentsBuilder) {
    return ResponseEntity.created(uri.path('/items/{sku}').build({ sku: value.sku ?? '' }), { value });
  }
}

@RestController('/part')
export class PartController {
  @PostMapping('/file') async file(@RequestParam() file: MultipartFile) {
    return { value: await echoFile(file) };
  }
  @PostMapping('/optional') async optional(@RequestParam({ required: false }) file?: MultipartFile) {
    return { value: await echoFile(file) };
  }
  @PostMapping('/files')
  async files(@RequestParam('file', { type: [MultipartFile] }) files: MultipartFile[]) {
    const value: unknown[] = [];
    for (const file of files) value.push(await echoFile(file));
    return { value };
  }
  @PostMapping('/json') async json(
    @RequestPart() @Valid(signupRules) meta: Signup,
    @RequestPart() file: MultipartFile,
  ) {
    return { meta, file: await echoFile(file) };
  }
}
