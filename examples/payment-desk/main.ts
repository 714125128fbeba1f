import { listen } from '../listen.js';
import { paymentDesk } from './app.js';

listen(paymentDesk().app, (url) => [
  `curl -H 'x-chnl: google' ${url}/test`,
  `curl --json '{"payer":"Example Ltd","email":"billing@example.com","cents":1250}' ${url}/api/payments`,
  `curl -H 'Accept: text/csv' ${url}/api/payments`,
  `curl '${url}/api/payments?size=many&currency=XYZ'`,
  `${url}/checkout  (a two-step form)`,
  `${url}/docs      (the API, to browse)`,
]);
