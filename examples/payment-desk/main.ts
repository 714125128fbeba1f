import { listen } from '../listen.js';
import { paymentDesk } from './app.js';

const { app, tokens } = paymentDesk();

listen(app, (url) => [
  `curl -H 'x-chnl: google' ${url}/test`,
  `curl --json '{"payer":"Example Ltd","email":"billing@example.com","cents":1250}' ${url}/api/payments`,
  `curl -H 'Accept: text/csv' ${url}/api/payments`,
  `curl '${url}/api/payments?size=many&currency=XYZ'`,
  `curl -X POST -H 'Authorization: Bearer ${tokens.manager}' ${url}/api/payments/ID/refund`,
  `${url}/payments  (a live list)`,
  `${url}/checkout  (a two-step form)`,
  `${url}/docs      (the API, to browse)`,
]);
