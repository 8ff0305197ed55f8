import test from "node:test";
import { pathToFileURL } from "node:url";
import { scratchFolder } from "../support/paths.mjs";
import { checkInstallation, createMachine } from "./support.mjs";

test("the package installs from a git URL with no C toolchain, and does its main job", async (context) => {
  const machine = await createMachine(scratchFolder(context));
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
  await machine.inSource("git", "init", "--quiet", "--template=");
  await machine.inSource("git", "add", ".");
  await machine.inSource("git", ...author, "commit", "--quiet", "--message=Snapshot");
  await machine.inApp("npm", "install", `git+${pathToFileURL(machine.source)}`);
  await checkInstallation(machine);
});
