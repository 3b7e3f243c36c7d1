import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Theme } from "../../compiler/draw/theme.ts";
import { session } from "../session/client.ts";
import { dark } from "./settings.ts";

/** Addresses of the pictures, by design. One that could not be drawn has none. */
const pictures = signal<ReadonlyMap<string, Record<Theme, string> | undefined>>(new Map());
const inSight = new Set<string>();
let drawing = false;

/** One at a time, so that a design which the user opens waits for one picture at most. */
async function drawThoseInSight(): Promise<void> {
  if (drawing) return;
  drawing = true;
  const addressOf = (svg: string): string => URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  for (const name of inSight) {
    if (pictures.value.has(name)) continue;
    const svg = await session.thumbnail(name).catch(() => undefined);
    pictures.value = new Map(pictures.value).set(
      name,
      svg && { light: addressOf(svg.light), dark: addressOf(svg.dark) },
    );
  }
  drawing = false;
}

export function Thumbnail({ name }: { name: string }): JSX.Element {
  const frame = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver((sightings) => {
      if (sightings.at(-1)?.isIntersecting) inSight.add(name);
      else inSight.delete(name);
      drawThoseInSight();
    });
    if (frame.current) observer.observe(frame.current);
    return () => {
      observer.disconnect();
      inSight.delete(name);
    };
  }, [name]);
  const src = pictures.value.get(name)?.[dark.value ? "dark" : "light"];
  return (
    <span class="thumbnail" ref={frame}>
      {src && <img src={src} alt="" />}
    </span>
  );
}
