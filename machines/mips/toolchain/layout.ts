// Where programs go: SPIM's addresses, or small ones on a machine whose memory starts at 0.
import type { Target } from "../../toolchain/target.ts";

export type Section = "text" | "data" | "ktext" | "kdata" | "extern";

type Layout = Readonly<Record<Section | "heap" | "gp" | "sp", number>>;

const SPIM: Layout = {
  text: 0x0040_0000,
  extern: 0x1000_0000,
  gp: 0x1000_8000,
  data: 0x1001_0000,
  heap: 0x1004_0000,
  sp: 0x7fff_effc,
  ktext: 0x8000_0000,
  kdata: 0x9000_0000,
};

const SMALL: Layout = {
  text: 0,
  extern: 0x3000,
  gp: 0x3000,
  data: 0x4000,
  heap: 0x5000,
  sp: 0x7ffc,
  ktext: 0x8000,
  kdata: 0xc000,
};

export function layoutOf({ memory }: Target): Layout {
  return memory.find("program", 0) ? SMALL : SPIM;
}

export function hasDelaySlot({ machine }: Target): boolean {
  return /^(true|1)$/.test(machine?.params.get("DELAY_SLOT") ?? "");
}

export function orderOf(target: Target): "big" | "little" {
  return target.memory.layout("program", layoutOf(target).text).order;
}
