// Follows a job with the reference client of the graphql-transport-ws protocol.
import assert from "node:assert/strict";
import { createClient } from "graphql-ws";
import WebSocket from "ws";

const client = createClient({
  url: process.argv[2].replace("http", "ws"),
  webSocketImpl: WebSocket,
  connectionParams: { authorization: `Bearer ${process.env.TOKEN}` },
  retryAttempts: 0,
});

/**
 * @param {string} query
 * @returns {Promise<any[]>}
 */
async function all(query) {
  const answers = [];
  for await (const answer of client.iterate({ query })) answers.push(answer.data);
  return answers;
}

const [{ takeSnapshot }] = await all("mutation { takeSnapshot { job { id } } }");
const steps = await all(`subscription { jobProgress(id: "${takeSnapshot.job.id}") { status } }`);
assert.equal(steps.at(-1).jobProgress.status, "SUCCEEDED");
await assert.rejects(all("subscription { nothing }"), (errors) => Array.isArray(errors));
await client.dispose();
console.log(`graphql-ws: followed a job through ${steps.length} steps`);
