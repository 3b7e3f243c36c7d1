// Which simulator a program was written for.
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import { QUOTED } from "../../toolchain/phrase.ts";
import { optionOf, type Setup } from "../../toolchain/setup.ts";

const ORIGINS = ["dlxsim", "windlx", "darc2"] as const;
export type Origin = (typeof ORIGINS)[number];

const NOT_CODE = new RegExp(`${QUOTED.source}|;.*`, "g");

/** The text without its strings and comments. */
export function codeOf({ text }: Source): string {
  return text.replace(NOT_CODE, "");
}

/** What only one of them takes. */
const SIGNS: Readonly<Record<Origin, RegExp>> = {
  darc2: /^[^\S\n]*\.code\b/im,
  dlxsim: /^[^\S\n]*_main[^\S\n]*:|\bmemSize\b|\b(mult|div)u?[^\S\n]+f\d/m,
  windlx: /\b(mult|div)u?[^\S\n]+r\d/i,
};

/** The one that the user names, or else the only one whose signs the sources show. */
export function originOf(setup: Setup, sources: readonly Source[]): Origin | undefined {
  const named = optionOf(setup, "dialect");
  if (named !== undefined) {
    const help = (): string => suggest(named, ORIGINS, `use one of ${ORIGINS.join(", ")}`);
    const origin = ORIGINS.find((one) => one === named.toLowerCase());
    return origin ?? fail("unknown-name", undefined, `there is no DLX dialect \`${named}\``, help());
  }
  const code = sources.map(codeOf).join("\n");
  const shown = ORIGINS.filter((origin) => SIGNS[origin].test(code));
  return shown.length === 1 || shown.includes("darc2") ? shown.at(-1) : undefined;
}
