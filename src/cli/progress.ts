// A progress bar on stderr. It shows only on a terminal, and only for work long enough to notice.
import { printable } from "./output.js";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;

export interface Progress {
  /** `fraction` runs from 0 to 1; leave it out when the total is unknown. A `label` replaces the current one. */
  update(fraction?: number, label?: string): void;
  /** Erases the bar. */
  done(): void;
}

export function startProgress(label: string): Progress {
  const shown = process.stderr.isTTY && process.env.TERM !== "dumb";
  let drawnAt = performance.now();
  let visible = false;
  return {
    update(fraction, nextLabel = label) {
      label = nextLabel;
      // A new stage shows at once, because its first step may be long.
      const due = performance.now() - drawnAt >= REDRAW_MS || (visible && fraction === 0);
      if (!shown || !due) return;
      visible = true;
      drawnAt = performance.now();
      let bar = "";
      if (fraction !== undefined) {
        const share = Math.min(1, Math.max(0, fraction));
        const filled = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
        bar = `${filled} ${String(Math.floor(share * 100)).padStart(3)}% `;
      }
      // A line that wrapped could not be erased.
      const line = (bar + printable(label)).slice(0, (process.stderr.columns || 80) - 1);
      process.stderr.write(`\r${line}\x1b[K`);
    },
    done() {
      if (shown) process.stderr.write("\r\x1b[K");
    },
  };
}

/** Runs `work` under a bar that is erased however the work ends. */
export async function withProgress<Result>(
  label: string,
  work: (progress: Progress) => Promise<Result>,
): Promise<Result> {
  const progress = startProgress(label);
  try {
    return await work(progress);
  } finally {
    progress.done();
  }
}
