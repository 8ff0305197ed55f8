// What a file in commands/ exports by default, and how its arguments are parsed and explained.
import { parseArgs } from "node:util";
import { UsageError } from "./errors.js";

export interface OptionSpec {
  readonly help: string;
  /** The value's name in the help, such as FILE. Without one, the option is a switch. */
  readonly value?: string;
  readonly short?: string;
  /** May be given several times, and arrives as an array. */
  readonly repeats?: true;
  /** The heading that it goes under in the help, if not "Options". */
  readonly group?: string;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

export type OptionValues<Specs extends OptionSpecs> = {
  [Name in keyof Specs]?: Specs[Name] extends { repeats: true }
    ? string[]
    : Specs[Name] extends { value: string }
      ? string
      : boolean;
};

export interface Command<Specs extends OptionSpecs = OptionSpecs> {
  /** One line for `ogf --help`. */
  readonly summary: string;
  /** As in the usage line: MODEL is required, [FILE] is optional, USER... takes the rest.
   * An entry such as "-o MODEL" only reminds the reader of an option. */
  readonly arguments: readonly string[];
  readonly details?: string;
  readonly options: Specs;
  readonly examples?: readonly string[];
  run(args: string[], options: OptionValues<Specs>): Promise<void>;
}

/** Infers the types of `run`'s options from the specs. */
export function defineCommand<const Specs extends OptionSpecs>(command: Command<Specs>): Command<Specs> {
  return command;
}

const HELP: OptionSpecs = { help: { short: "h", help: "Show this help" } };

const HELP_WIDTH = 79;

/** Breaks text at spaces, for a column that starts `indent` characters in. */
export function wrap(text: string, indent = 0): string {
  const line = new RegExp(`\\S.{0,${Math.max(20, HELP_WIDTH - indent) - 1}}(?= |$)|\\S+`, "g");
  return (text.match(line) ?? []).join(`\n${" ".repeat(indent)}`);
}

function optionSections(specs: OptionSpecs): string[] {
  const options = Object.entries(specs).map(([name, { short, value, help, group = "Options" }]) => ({
    flag: `  ${short ? `-${short},` : "   "} --${name}${value ? ` ${value}` : ""}  `,
    help,
    group,
  }));
  const width = Math.max(...options.map(({ flag }) => flag.length));
  return [...new Set(["Options", ...options.map(({ group }) => group)])].map((heading) => {
    const members = options.filter(({ group }) => group === heading);
    return [`${heading}:`, ...members.map(({ flag, help }) => flag.padEnd(width) + wrap(help, width))].join(
      "\n",
    );
  });
}

export function helpText(name: string, command: Command): string {
  // A paragraph with an indented line is laid out by hand.
  const reflow = (text: string): string => (/^ /m.test(text) ? text : wrap(text.replaceAll("\n", " ")));
  return [
    `Usage: ${["ogf", name, ...command.arguments].join(" ")} [options]`,
    `${command.summary}.`,
    ...(command.details?.split("\n\n").map(reflow) ?? []),
    ...optionSections({ ...command.options, ...HELP }),
    ...(command.examples ? [["Examples:", ...command.examples].join("\n  ")] : []),
  ].join("\n\n");
}

/** The candidate that a misspelt word most likely meant, as the end of a message. */
export function suggestion(word: string, candidates: readonly string[], prefix = ""): string {
  const edits = (other: string): number => {
    let row = Array.from({ length: other.length + 1 }, (_, j) => j);
    for (const [i, letter] of [...word].entries()) {
      const next = [i + 1];
      for (let j = 0; j < other.length; j++)
        next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(letter !== other[j])));
      row = next;
    }
    return row[other.length];
  };
  const [best] = candidates.toSorted((a, b) => edits(a) - edits(b));
  return best && edits(best) <= 2 ? `; did you mean ${prefix}${best}?` : "";
}

function checkArgumentCount(expected: readonly string[], args: string[]): void {
  const required = expected.filter((name) => !name.startsWith("["));
  if (args.length < required.length) throw new UsageError(`${required[args.length]} is missing`);
  if (args.length > expected.length && !expected.at(-1)?.includes("..."))
    throw new UsageError(`unexpected argument ${JSON.stringify(args[expected.length])}`);
}

/** The arguments and options of a command line, or nothing if it asks for help. */
export function parseCommandLine(
  command: Command,
  words: string[],
): { args: string[]; options: OptionValues<OptionSpecs> } | undefined {
  const specs = new Map(Object.entries({ ...command.options, ...HELP }));
  const config = [...specs].map(([name, { value, short }]) => [
    name,
    { type: value ? "string" : "boolean", ...(short && { short }) },
  ]);
  // Not strict, because strict parsing refuses values such as -1 and words its errors for programmers.
  const parsed = parseArgs({ args: words, options: Object.fromEntries(config), strict: false, tokens: true });
  const given = parsed.tokens.filter((token) => token.kind === "option");
  if (given.some(({ name }) => name === "help")) return undefined;

  const options: Record<string, string | string[] | boolean> = {};
  for (const { name, rawName, value, inlineValue } of given) {
    const spec = specs.get(name);
    if (!spec) throw new UsageError(`unknown option ${rawName}${suggestion(name, [...specs.keys()], "--")}`);
    if (!spec.value) {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
      options[name] = true;
    } else if (value === undefined || (!inlineValue && value.startsWith("--"))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${spec.value}`);
    } else if (spec.repeats) {
      options[name] = [...((options[name] as string[] | undefined) ?? []), value];
    } else {
      if (name in options) throw new UsageError(`--${name} is given twice`);
      options[name] = value;
    }
  }
  checkArgumentCount(
    command.arguments.filter((name) => !name.startsWith("-")),
    parsed.positionals,
  );
  return { args: parsed.positionals, options: options as OptionValues<OptionSpecs> };
}
