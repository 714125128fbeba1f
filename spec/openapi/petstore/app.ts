// The operations of the Petstore 3 sample API. It declares their security, and checks no credentials.
import {
  DeleteMapping,
  GetMapping,
  mapOf,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestHeader,
  RequestParam,
  ResponseEntity,
  ResponseStatusError,
  RestController,
} from 'koa-argument-resolvers';
import type { OpenApiOptions } from 'koa-argument-resolvers/openapi';
import { ApiResponse, Int32, Int64, Order, Pet, PetStatus, User } from './models.js';

const OAUTH = { petstore_auth: ['write:pets', 'read:pets'] };
const consumes = ['application/json', 'application/x-www-form-urlencoded'];
const UNKNOWN = { 404: { description: 'There is none of that name or number.' } };

export const PETSTORE: OpenApiOptions = {
  info: {
    title: 'Petstore',
    version: '3',
    termsOfService: 'https://pets.test/terms',
    contact: { email: 'shop@pets.test' },
    license: { name: 'MIT', identifier: 'MIT' },
  },
  servers: [{ url: '/api/v3' }],
  externalDocs: { url: 'https://pets.test/manual', description: 'The manual.' },
  tags: [{ name: 'pet', externalDocs: { url: 'https://pets.test/pets' } }],
  securitySchemes: {
    api_key: { type: 'apiKey', in: 'header', name: 'api_key' },
    petstore_auth: {
      type: 'oauth2',
      flows: {
        implicit: {
          authorizationUrl: 'https://pets.test/authorize',
          scopes: { 'write:pets': 'Change pets', 'read:pets': 'See pets' },
        },
      },
    },
  },
};

class Shelf<Key, Value> extends Map<Key, Value> {
  find(key: Key): Value {
    if (!this.has(key)) throw new ResponseStatusError(404, `There is no ${String(key)}.`);
    return this.get(key)!;
  }

  put(key: Key, value: Value): Value {
    return this.set(key, value).find(key);
  }

  remove(key: Key): void {
    this.find(key);
    this.delete(key);
  }
}

export function petstore() {
  const pets = new Shelf<number | undefined, Pet>();
  const orders = new Shelf<number | undefined, Order>();
  const users = new Shelf<string | undefined, User>();

  @RestController('/pet', { tags: 'pet', description: 'The animals.', security: OAUTH })
  class PetController {
    @PostMapping('/', { operationId: 'addPet', consumes, responses: { 200: Pet } })
    addPet(@RequestBody({ description: 'The newcomer.' }) pet: Pet) {
      return pets.put(pet.id, pet);
    }

    @PutMapping('/', { operationId: 'updatePet', consumes, responses: { 200: Pet, ...UNKNOWN } })
    updatePet(@RequestBody() pet: Pet) {
      return Object.assign(pets.find(pet.id), pet);
    }

    @GetMapping('/findByStatus', { operationId: 'findPetsByStatus', responses: { 200: [Pet] } })
    findPetsByStatus(@RequestParam('status', { type: PetStatus, defaultValue: 'available' }) status: PetStatus) {
      return [...pets.values()].filter((pet) => pet.status === status);
    }

    @GetMapping('/findByTags', { operationId: 'findPetsByTags', responses: { 200: [Pet] } })
    findPetsByTags(@RequestParam('tags', { type: [String] }) tags: string[] = []) {
      return [...pets.values()].filter((pet) => pet.tags?.some(({ name }) => tags.includes(name!)));
    }

    @GetMapping('/{petId}', {
      operationId: 'getPetById',
      security: ['api_key', OAUTH],
      responses: { 200: Pet, ...UNKNOWN },
    })
    getPetById(@PathVariable('petId', { type: Int64, description: 'Its number.' }) id: number) {
      return pets.find(id);
    }

    @PostMapping('/{petId}', { operationId: 'updatePetWithForm', responses: { 200: Pet, ...UNKNOWN } })
    updatePetWithForm(
      @PathVariable('petId', { type: Int64 }) id: number,
      @RequestParam('name', { required: false }) name?: string,
      @RequestParam('status', { type: PetStatus, required: false }) status?: PetStatus,
    ) {
      const pet = pets.find(id);
      return Object.assign(pet, { name: name ?? pet.name, status: status ?? pet.status });
    }

    @DeleteMapping('/{petId}', { operationId: 'deletePet', responses: { 200: { description: 'Gone.' }, ...UNKNOWN } })
    deletePet(
      @PathVariable('petId', { type: Int64 }) id: number,
      @RequestHeader('api_key', { required: false }) _key?: string,
    ) {
      pets.remove(id);
    }

    @PostMapping('/{petId}/uploadImage', {
      operationId: 'uploadFile',
      consumes: 'application/octet-stream',
      responses: { 200: ApiResponse, ...UNKNOWN },
    })
    uploadFile(
      @PathVariable('petId', { type: Int64 }) id: number,
      @RequestBody() image: Buffer,
      @RequestParam('additionalMetadata') note: string = '',
    ) {
      return { code: image.length, type: pets.find(id).name, message: note };
    }
  }

  @RestController('/store', { tags: 'store', description: 'Orders and stock.' })
  class StoreController {
    @GetMapping('/inventory', { operationId: 'getInventory', security: 'api_key', responses: { 200: mapOf(Int32) } })
    getInventory() {
      return new Map(PetStatus.map((it) => [it, [...pets.values()].filter(({ status }) => status === it).length]));
    }

    @PostMapping('/order', { operationId: 'placeOrder', consumes, responses: { 200: Order } })
    placeOrder(@RequestBody() order: Order) {
      return orders.put(order.id, order);
    }

    @GetMapping('/order/{orderId}', { operationId: 'getOrderById', responses: { 200: Order, ...UNKNOWN } })
    getOrderById(@PathVariable('orderId', { type: Int64 }) id: number) {
      return orders.find(id);
    }

    @DeleteMapping('/order/{orderId}', { operationId: 'deleteOrder', responses: { 200: {}, ...UNKNOWN } })
    deleteOrder(@PathVariable('orderId', { type: Int64 }) id: number) {
      orders.remove(id);
    }
  }

  @RestController('/user', { tags: 'user', description: 'Customers.' })
  class UserController {
    @PostMapping('/', { operationId: 'createUser', consumes, responses: { 200: User } })
    createUser(@RequestBody() user: User) {
      return users.put(user.username, user);
    }

    @PostMapping('/createWithList', { operationId: 'createUsersWithListInput', responses: { 200: User } })
    createUsers(@RequestBody({ type: [User] }) list: User[]) {
      return list.map((user) => this.createUser(user)).at(-1) ?? {};
    }

    @GetMapping('/login', {
      operationId: 'loginUser',
      responses: {
        200: { type: String, headers: { 'X-Rate-Limit': Int32, 'X-Expires-After': Date } },
        400: { description: 'The name and the password do not go together.' },
      },
    })
    loginUser(@RequestParam('username') name: string = '', @RequestParam('password') password: string = '') {
      if (users.get(name)?.password !== password) throw new ResponseStatusError(400);
      const headers = { 'X-Rate-Limit': '100', 'X-Expires-After': new Date(0).toISOString() };
      return new ResponseEntity(200, `Welcome, ${name}`, headers);
    }

    @GetMapping('/logout', { operationId: 'logoutUser', responses: { 200: {} } })
    logoutUser() {}

    @GetMapping('/{username}', { operationId: 'getUserByName', responses: { 200: User, ...UNKNOWN } })
    getUserByName(@PathVariable('username') name: string) {
      return users.find(name);
    }

    @PutMapping('/{username}', { operationId: 'updateUser', consumes, responses: { 200: {}, ...UNKNOWN } })
    updateUser(@PathVariable('username') name: string, @RequestBody() user: User) {
      Object.assign(users.find(name), user);
    }

    @DeleteMapping('/{username}', { operationId: 'deleteUser', responses: { 200: {}, ...UNKNOWN } })
    deleteUser(@PathVariable('username') name: string) {
      users.remove(name);
    }
  }

  return [PetController, StoreController, UserController];
}
