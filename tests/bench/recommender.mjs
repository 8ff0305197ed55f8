// The recommender's wasm against the same core built natively and without SIMD, and against itself behind the
// JavaScript wrapper, on 10⁵ generated ratings.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Recommender } from "../../dist/js/index.js";
import { PHASES, runInWasm, runNatively } from "../recommender/job.mjs";
import { root } from "../support/paths.mjs";
import { buildNative, buildScalar, inScratchFolder } from "./builds.mjs";
import { powerLawUsers } from "./power-law.mjs";
import { split } from "./protocol.mjs";
import { prepareExported } from "./recommender-exported.mjs";
import { faster, median, within } from "./timing.mjs";

const WARM_UPS = 2;
const ROUNDS = 15;

export const measure = () =>
  inScratchFolder(async (folder) => {
    const nextUser = powerLawUsers(1e5);
    const job = split(Array.from({ length: 1000 }, (_, user) => ({ user: `${user}`, ratings: nextUser() })));
    const program = join(folder, "native");
    buildNative(program, "tests/core/recommender_driver.c", "recommender");
    const wasm = prepareExported(join(root, "src/wasm/recommender.wasm"), job);
    const scalar = prepareExported(buildScalar(folder, "recommender"), job);
    const rounds = [];
    while (rounds.length < WARM_UPS + ROUNDS) {
      const round = {
        native: runNatively(program, job, { warm: true }),
        wasm: wasm(),
        scalar: scalar(),
        wrapped: await runInWasm(Recommender, job),
      };
      assert.equal(new Set(Object.values(round).map(({ sum, checksum }) => `${sum} ${checksum}`)).size, 1);
      rounds.push(round);
    }
    const rowsAgainst = (build, against) =>
      PHASES.map((phase, k) => {
        const time = (name) => 1e3 * median(rounds.slice(WARM_UPS).map((round) => round[name].seconds[k]));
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
      ...rowsAgainst("wrapped", "Through the wrapper").map((row) => faster(undefined, row)),
    ];
  });
