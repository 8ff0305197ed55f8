// Exit codes: 1 for bad input (an OgfError or a refusal by the system), 2 for bad usage.
import { getSystemErrorMap } from "node:util";
import { OgfError } from "../js/errors.js";

/** The command line itself is wrong. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** Rewords a failed file operation, as in "cannot read a.csv: no such file or directory". Others pass through. */
export function fileError(error: unknown, verb: string, path: string): unknown {
  if (!isSystemError(error)) return error;
  const reason =
    error.code === "EISDIR"
      ? "it is a folder"
      : (getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message);
  return new OgfError("io", `cannot ${verb} ${path}: ${reason}`, { cause: error });
}

/** Whether the error is the user's to mend, so that its message is enough and a stack trace is noise. */
export function isExpected(error: unknown): error is Error {
  return error instanceof UsageError || error instanceof OgfError || isSystemError(error);
}
