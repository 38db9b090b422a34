// Runs graphql-http's server audit against the URL given, and checks that graphql-js accepts the schema.
import { buildClientSchema, getIntrospectionQuery, validateSchema } from "graphql";
import { auditServer } from "graphql-http";

/** @type {string} */
const url = process.argv[2];

const results = await auditServer({ url });
for (const result of results) {
  if (result.status !== "ok") console.log(`${result.name}: ${result.reason}`);
}
const binding = results.filter((result) => !result.name.startsWith("MAY"));
const failed = binding.filter((result) => result.status !== "ok");
console.log(`graphql-http: ${binding.length - failed.length} of ${binding.length} MUST and SHOULD audits pass`);

const response = await fetch(url, {
  method: "POST",
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ query: getIntrospectionQuery() }),
});
const faults = validateSchema(buildClientSchema((await response.json()).data));
for (const fault of faults) console.log(fault.message);

process.exit(binding.length > 0 && failed.length + faults.length === 0 ? 0 : 1);
