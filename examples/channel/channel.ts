import { injectable } from 'inversify';
import {
  type ArgumentResolver,
  createParameterDecorator,
  GetMapping,
  type MethodParameter,
  type ParameterDescription,
  RestController,
  type WebRequest,
} from 'koa-argument-resolvers';

export const Channel = createParameterDecorator<string | undefined>('Channel');

@injectable()
export class ChannelResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(Channel);
  }

  resolveArgument(_parameter: MethodParameter, request: WebRequest): string | undefined {
    return request.header('x-chnl');
  }

  // Optional: this is what shows the header in OpenAPI.
  describeParameter?(): ParameterDescription {
    return { in: 'header', name: 'x-chnl', description: 'The sales channel.' };
  }
}

@RestController()
export class ChannelController {
  @GetMapping('/test', { summary: 'Echo the sales channel' })
  test(@Channel() channel: string | undefined) {
    return { value: channel };
  }
}
