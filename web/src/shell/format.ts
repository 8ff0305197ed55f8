const minus = (text: string): string => text.replace(/^-(?=0\.?0*$)/, "").replaceAll("-", "−");

export function count(value: number, noun?: string): string {
  const number = value.toLocaleString("en-US");
  return noun ? `${number} ${noun}${value === 1 ? "" : "s"}` : number;
}

export function fixed(value: number, digits: number): string {
  return minus(value.toFixed(digits));
}

export function signed(value: number, digits: number): string {
  const text = fixed(value, digits);
  return text.startsWith("−") ? text : `+${text}`;
}

/** Significant digits, with an exponent only for the very small and the very large. */
export function significant(value: number, digits = 2): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e6) return minus(value.toExponential(digits - 1).replace("+", ""));
  return minus(size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits));
}
