// Checks on lists of numbers.
import { checkFinite, invalid } from "../checks.js";
import { OgfError } from "../errors.js";
import type { Numbers } from "./types.js";

export function checkWithin(value: unknown, name: string, low: number, high: number): number {
  const number = checkFinite(value, name);
  if (number >= low && number <= high) return number;
  throw invalid(name, `from ${low} to ${high}`, value, "out-of-range");
}

/** Returns the length, which must be `expected` if that is given. `source` says where that came from. */
export function checkLength(list: unknown, name: string, expected?: number, source?: string): number {
  const length = Array.isArray(list) || ArrayBuffer.isView(list) ? (list as Numbers).length : undefined;
  if (length === undefined) throw invalid(name, "an array or a typed array", list);
  if (expected === undefined || length === expected) return length;
  throw invalid(`the length of ${name}`, `${expected}, to match ${source}`, length);
}

export function checkLimit(count: number, name: string, limit: number): void {
  if (count > limit)
    throw new OgfError("limit-exceeded", `there are ${count} ${name}; the limit is ${limit}`);
}

export function checkIndex(value: unknown, name: string, count: number): number {
  const index = checkFinite(value, name);
  if (Number.isInteger(index) && index >= 0 && index < count) return index;
  throw invalid(name, `a whole number below ${count} and not negative`, value, "out-of-range");
}
