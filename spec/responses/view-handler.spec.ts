import { expect } from 'chai';
import {
  GetMapping,
  Int,
  Model,
  ModelAndView,
  ModelAttribute,
  PathVariable,
  RequestParam,
  ViewRenderer,
} from 'koa-argument-resolvers';
import { serve } from '../support/http.js';

describe('views', () => {
  class Pages {
    @ModelAttribute('greeting') makeGreeting(@RequestParam({ defaultValue: 'hi' }) word: string) {
      return word;
    }
    @ModelAttribute() async fill(model: Model) {
      model.addAttribute('filled', true);
    }
    @GetMapping('/{id}') page(@PathVariable({ type: Int }) id: number, model: Model) {
      model.set('next', id + 1);
      return new ModelAndView('page', { own: 1 }, 202);
    }
  }

  it('are rendered with the model and the converted path variables', async () => {
    const renderer = { render: async (view, model) => `${view} ${JSON.stringify(model)}` };
    const answer = await (
      await serve(Pages, { bind: (it) => it.bind(ViewRenderer).toConstantValue(renderer) })
    ).send('/07');
    expect([answer.status, answer.headers['content-type']]).to.eql([202, 'text/html; charset=utf-8']);
    expect(answer.text).to.equal('page {"id":7,"greeting":"hi","filled":true,"next":8,"own":1}');
  });

  it('need a renderer', async () => {
    const server = await serve(Pages);
    await server.send('/7');
    expect(server.errors[0].message).to.include('Bind a ViewRenderer');
  });
});
