// Receives GitHub's webhooks with node:http. Run it with WEBHOOK_SECRET set.

import { createServer } from 'node:http';
import { github, Webhook, WebhookError } from 'hmackit/webhooks';

const webhook = new Webhook(github, process.env.WEBHOOK_SECRET);

const server = createServer(async (request, response) => {
  try {
    const { body } = await webhook.verifyRequest(request, { maxBodyBytes: 1_000_000 });
    response.end(`received ${body.length} bytes`);
  } catch (error) {
    // The rest of a refused body is not worth reading, so the connection closes.
    response.writeHead(error instanceof WebhookError ? 400 : 500, { connection: 'close' }).end(error.code);
  }
});

server.listen(process.env.PORT ?? 3000, '127.0.0.1', () => console.log(`Listening on port ${server.address().port}`));
