import { Container } from 'inversify';
import Koa from 'koa';
import { GetMapping, KoaHandlerAdapter, RestController, webModule } from 'koa-argument-resolvers';
import { listen } from '../listen.js';
import { CurrentUser, currentUserPlugin, type User, UserRepository } from './plugin.js';

@RestController()
class ProfileController {
  @GetMapping('/me')
  me(@CurrentUser() user: User) {
    return user;
  }
}

const users = new Map<string, User>([['demo-token', { id: 1, role: 'cashier' }]]);

const container = new Container();
container.load(webModule({ controllers: [ProfileController] }), currentUserPlugin);
container.bind(UserRepository).toConstantValue({ findByToken: async (token) => users.get(token) });

const app = new Koa();
app.use(container.get(KoaHandlerAdapter).routes());

listen(app, (url) => [`curl -H 'Authorization: Bearer demo-token' ${url}/me`, `curl ${url}/me`]);
