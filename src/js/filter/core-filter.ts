// One filter in the core, and how a call reaches it: room for the results, the arguments, and the error.
import type { Engine } from "../engine/engine.js";
import { Handle } from "../engine/pool.js";
import type { FilterExports } from "./abi.js";
import { Arguments, type Limits } from "./arguments.js";
import { decodeOptions, OPTION_COUNT } from "./options.js";
import type { FilterInfo } from "./types.js";

export type FilterEngine = Engine<FilterExports>;

/** Makes one call of the core, which writes its results at `output`, and returns the status. */
export type Work = (
  put: Arguments,
  output: number,
  core: FilterExports,
  filter: number,
  engine: FilterEngine,
) => number;

const INVALID_ARGUMENT = 2;
const OUT_OF_RANGE = 4;
const SIZE_COUNT = 4;

/** Runs `call`. If the core refuses an argument, runs it again with the checks that name it. */
export function explained(
  engine: FilterEngine,
  limits: () => Limits,
  call: (put: Arguments) => number,
): number {
  const status = call(new Arguments(engine));
  return status >= INVALID_ARGUMENT && status <= OUT_OF_RANGE
    ? call(new Arguments(engine, limits()))
    : status;
}

export class CoreFilter extends Handle<FilterExports> {
  constructor(engine: FilterEngine, address: number) {
    super(engine, address, engine.exports.ogf_filter_destroy);
  }

  number(work: Work): number {
    const { engine } = this;
    return engine.frame(() => {
      const output = this.#run(engine, 1, work);
      return engine.doubles[output >>> 3];
    });
  }

  list(count: number, work: Work): Float64Array {
    const { engine } = this;
    return engine.frame(() => engine.copyDoubles(this.#run(engine, count, work), count));
  }

  /** The first `count` numbers that ogf_filter_describe writes. */
  describe(count: number): Float64Array {
    return this.list(count, (_, output, core, filter) => {
      core.ogf_filter_describe(filter, output, count);
      return 0;
    });
  }

  info(): FilterInfo {
    const numbers = this.describe(SIZE_COUNT + OPTION_COUNT);
    const [nodeCount, edgeCount, signalCount, weightScale] = numbers;
    return {
      nodeCount,
      edgeCount,
      signalCount,
      weightScale,
      options: decodeOptions(numbers.slice(SIZE_COUNT)),
    };
  }

  /** Returns the address of `count` results. */
  #run(engine: FilterEngine, count: number, work: Work): number {
    const output = engine.allocate(8 * count);
    const call = (put: Arguments) => work(put, output, engine.exports, this.address, engine);
    engine.check(explained(engine, () => this.info(), call));
    return output;
  }
}
