// Compare the evaluator with the library's own answers: node check.mjs

import { readFileSync } from "node:fs";
import { Law } from "./critvals.mjs";

function agrees(row) {
  const [name, params, nobs, lags, kind, input, answer, allowed] = row.split("\t");
  const given = Object.fromEntries(params.split(",").filter(Boolean).map((pair) => pair.split("=")));
  let law;
  try {
    law = new Law(decodeURIComponent(name), { nobs: Number(nobs), lags: Number(lags), ...given });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return kind === "refuse";
  }
  if (kind === "refuse") return false;
  const expected = Number(answer), tolerance = Number(allowed);
  if (kind === "extrapolated") return law.extrapolated(Number(input)) === Boolean(expected);
  if (kind === "pvalue") return Math.abs(law.pvalue(Number(input)) - expected) <= tolerance * expected;
  return Math.abs(law.criticalValue(Number(input)) - expected) <= tolerance * Math.max(Math.abs(expected), 1);
}

const rows = readFileSync(new URL("vectors.tsv", import.meta.url), "utf8").trim().split(/\r?\n/).slice(1);
const failed = rows.filter((row) => !agrees(row));
for (const row of failed) console.log("FAIL", row);
console.log(`${rows.length - failed.length} of ${rows.length} vectors agree`);
process.exitCode = failed.length ? 1 : 0;
