// The recommender in wasm against the same core built natively and without SIMD, on 10⁵ generated ratings.
// The wasm times include the JavaScript wrapper.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Recommender } from "../../dist/js/index.js";
import { PHASES, runInWasm, runNatively } from "../recommender/job.mjs";
import { buildNative, inScratchFolder, scalarPackage } from "./builds.mjs";
import { powerLawUsers } from "./power-law.mjs";
import { split } from "./protocol.mjs";
import { faster, median, within } from "./timing.mjs";

export const measure = () =>
  inScratchFolder(async (folder) => {
    const nextUser = powerLawUsers(1e5);
    const job = split(Array.from({ length: 1000 }, (_, user) => ({ user: `${user}`, ratings: nextUser() })));
    const program = join(folder, "native");
    buildNative(program, "tests/core/recommender_driver.c", "recommender");
    const scalar = await scalarPackage(folder, "recommender");
    const rounds = [];
    while (rounds.length < 9) {
      const round = {
        wasm: await runInWasm(Recommender, job),
        native: runNatively(program, job),
        scalar: await runInWasm(scalar.Recommender, job),
      };
      assert.equal(new Set(Object.values(round).map(({ checksum }) => checksum)).size, 1);
      rounds.push(round);
    }
    const rowsAgainst = (build, against) =>
      PHASES.map((phase, k) => {
        // The first two rounds warm the engine up.
        const time = (name) => 1e3 * median(rounds.slice(2).map((round) => round[name].seconds[k]));
        return {
          work: `Recommender: ${phase}`,
          against,
          ours: time("wasm"),
          theirs: time(build),
          unit: "ms",
        };
      });
    return [
      ...rowsAgainst("native", "The same core, native").map((row) => within(1.3, row)),
      ...rowsAgainst("scalar", "A build without SIMD").map((row) => faster(undefined, row)),
    ];
  });
