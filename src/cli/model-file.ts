// Every command reads and writes model files through these three functions.
import { readFile } from "node:fs/promises";
import { OgfError, Recommender } from "../js/index.js";
import { fileError } from "./errors.js";
import { replaceFile } from "./replace-file.js";

export async function readModel(path: string): Promise<Recommender> {
  try {
    return await Recommender.load(await readFile(path));
  } catch (error) {
    if (error instanceof OgfError)
      throw new OgfError(error.code, `${path}: ${error.message}`, { cause: error });
    throw fileError(error, "read", path);
  }
}

/** Creates the file, or replaces whatever model it held. */
export async function writeModel(path: string, model: Recommender): Promise<void> {
  await replaceFile(path, model.save());
}

/** Loads the model, lets `change` write to it, and saves it if it did. If `change` throws, the file is untouched. */
export async function updateModel<Result>(
  path: string,
  change: (model: Recommender) => Result,
): Promise<Result> {
  const model = await readModel(path);
  const { version } = model.info();
  const result = change(model);
  if (model.info().version !== version) await replaceFile(path, model.save());
  return result;
}
