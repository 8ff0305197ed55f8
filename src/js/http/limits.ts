import { checkInteger, checkOptions } from "../checks.js";
import { OgfError } from "../errors.js";

/** What one request may ask for. wasi/protocol/request.h has the same defaults. */
export interface Limits {
  /** Bytes of JSON. */
  bodyBytes: number;
  /** Levels of arrays and objects. */
  nesting: number;
  ratings: number;
  /** Ids in each of `items`, `among` and `exclude`. */
  ids: number;
  count: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = Object.freeze({
  bodyBytes: 1 << 20,
  nesting: 16,
  ratings: 10_000,
  ids: 50_000,
  count: 10_000,
});

export function checkLimits(given: Partial<Limits>): Limits {
  checkOptions(given, "limits", Object.keys(DEFAULT_LIMITS));
  for (const [name, value] of Object.entries(given)) checkInteger(value, `limits.${name}`, 1, 2 ** 31 - 1);
  return { ...DEFAULT_LIMITS, ...given };
}

export function pastLimit(name: string, limit: number, unit: string): OgfError {
  return new OgfError("limit-exceeded", `${name} is past the limit of ${limit} ${unit}`);
}
