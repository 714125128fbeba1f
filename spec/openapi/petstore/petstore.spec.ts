import { expect } from 'chai';
import SwaggerClient from 'swagger-client';
import { documentOf, expectDescribed, expectValid, serveDescribed } from '../support.js';
import { PETSTORE, petstore } from './app.js';

const operationsOf = (document) => Object.values<any>(document.paths).flatMap((item) => Object.values<any>(item));

describe('Petstore', () => {
  it('is declared whole, in a document with no error', async () => {
    const document = documentOf(petstore(), {}, PETSTORE);
    await expectValid(document);
    const { paths, components, tags } = document;
    const oauth = { petstore_auth: ['write:pets', 'read:pets'] };
    expect(operationsOf(document)).to.have.length(19);
    expect(components.schemas).to.have.keys('Pet', 'Category', 'Tag', 'Order', 'User', 'ApiResponse');
    expect(tags.map(({ name, description }) => [name, typeof description].join())).to.eql(
      ['pet', 'store', 'user'].map((name) => `${name},string`),
    );
    expect(paths['/pet'].put.security).to.eql([oauth]);
    expect(paths['/pet/{petId}'].get.security).to.eql([{ api_key: [] }, oauth]);
    expect(paths['/pet/{petId}'].get.parameters[0].schema).to.eql({ type: 'integer', format: 'int64' });
    expect(paths['/user/login'].get.responses[200].headers).to.have.keys('X-Rate-Limit', 'X-Expires-After');
  });

  it('answers each operation as its document says', async () => {
    const { document, url } = await serveDescribed(petstore(), {}, { ...PETSTORE, servers: [{ url: '/' }] });
    const uncalled = new Set(operationsOf(document));
    async function call(operationId: string, parameters = {}, requestBody?: unknown, requestContentType?: string) {
      const options = { spec: document, operationId, baseURL: url, parameters, requestBody, requestContentType };
      const { status, headers, text, body } = await SwaggerClient.execute(options).catch((error) => error.response);
      const operation = operationsOf(document).find((it) => it.operationId === operationId);
      expectDescribed(document, operation, status, headers['content-type'], typeof text === 'string' ? text : '');
      uncalled.delete(operation);
      return status === 200 ? (body ?? status) : status;
    }

    const tags = [{ id: 1, name: 'green' }];
    const pet = { id: 7, name: 'Polly', category: { id: 1 }, photoUrls: ['a', 'b'], tags, status: 'available' };
    expect(await call('addPet', {}, pet)).to.eql(pet);
    expect(await call('updatePet', {}, pet, 'application/x-www-form-urlencoded')).to.eql(pet);
    expect(await call('findPetsByStatus')).to.eql([pet]);
    expect(await call('findPetsByTags', { tags: ['red', 'green'] })).to.eql([pet]);
    expect(await call('updatePetWithForm', { petId: 7, status: 'sold' })).to.eql({ ...pet, status: 'sold' });
    expect(await call('getInventory')).to.eql({ available: 0, pending: 0, sold: 1 });
    const uploaded = await call('uploadFile', { petId: 7, additionalMetadata: 'Front' }, Buffer.from([0, 255]));
    expect(uploaded).to.eql({ code: 2, type: 'Polly', message: 'Front' });
    expect([await call('deletePet', { petId: 7 }), await call('getPetById', { petId: 7 })]).to.eql([200, 404]);

    const order = { id: 1, petId: 7, shipDate: '2030-01-01T00:00:00.000Z', status: 'placed', complete: false };
    expect([await call('placeOrder', {}, order), await call('getOrderById', { orderId: 1 })]).to.eql([order, order]);
    expect([await call('deleteOrder', { orderId: 1 }), await call('deleteOrder', { orderId: 'x' })]).to.eql([200, 400]);

    const ada = { username: 'ada' };
    expect(await call('createUser', {}, { ...ada, password: 'p' })).to.eql(ada);
    expect(await call('createUsersWithListInput', {}, [{ username: 'bo' }])).to.eql({ username: 'bo' });
    expect([await call('loginUser', { ...ada, password: 'p' }), await call('loginUser', ada)]).to.eql([
      'Welcome, ada',
      400,
    ]);
    expect([await call('logoutUser'), await call('updateUser', ada, { ...ada, phone: '1' })]).to.eql([200, 200]);
    expect(await call('getUserByName', ada)).to.eql({ ...ada, phone: '1' });
    expect(await call('deleteUser', ada)).to.equal(200);
    expect([...uncalled]).to.eql([]);
  });
});
