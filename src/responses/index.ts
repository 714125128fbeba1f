export { ResponseTypeResolver } from './takeover/response-types.js';
export { RedirectAttributes } from './redirect.js';
export { ResponseWriter } from './takeover/response-stream.js';
export { ViewRenderer } from './view-renderer.js';
export { Redirect } from './redirect.js';
export { FileResource } from './files/file-resource.js';
export { ServerSentEvent } from './items/server-sent-event.js';
