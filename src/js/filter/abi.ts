import type { CommonExports } from "../engine/engine.js";
import { Pool } from "../engine/pool.js";

export const filterPool = new Pool<CommonExports>();
