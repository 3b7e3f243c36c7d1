import { LatchworkError } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";

/** The design is sound, but only the event engine can run it. */
export class NeedsEventEngine extends LatchworkError {
  constructor(
    readonly reason: string,
    span?: Span,
  ) {
    const message = `the cycle engine cannot run this design: ${reason}`;
    super([{ code: "needs-event-engine", span, message, help: "use `--engine event`" }]);
  }
}
