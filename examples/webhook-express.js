// Receives GitHub's webhooks with Express. Run it with WEBHOOK_SECRET set.

import express from 'express';
import { github, Webhook, WebhookError } from 'hmackit/webhooks';

const webhook = new Webhook(github, process.env.WEBHOOK_SECRET);
const app = express();

// The route comes before express.json(), which would read the body and drop its bytes.
app.post('/', async (request, response, next) => {
  try {
    const { body } = await webhook.verifyRequest(request, { maxBodyBytes: 1_000_000 });
    response.send(`received ${body.length} bytes`);
  } catch (error) {
    if (error instanceof WebhookError) response.status(400).set('connection', 'close').send(error.code);
    else next(error);
  }
});

app.use(express.json());

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () =>
  console.log(`Listening on port ${server.address().port}`),
);
