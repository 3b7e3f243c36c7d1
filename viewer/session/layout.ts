import ELK from "elkjs/lib/elk-api.js";
import script from "elkjs/lib/elk-worker.min.js?url";

/** In a worker of its own, so that a long layout does not hold up a running machine. */
export const elk = new ELK({ workerFactory: () => new Worker(script) });
