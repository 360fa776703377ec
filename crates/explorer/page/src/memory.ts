// The user's values of the numbers that another choice has taken off the page.

import { SWITCHES } from "./controls";
import type { Catalogue, Field, Point } from "./engine";
import { CONSISTENCY, fieldsOf, isOfAPotential, NO_SCALAR, type Parts, POWER_LAW, partsOf } from "./fields";

/** One potential's p is not another's. */
function keyOf(field: Field, { source }: Parts): string {
  return isOfAPotential(field) ? `${source} ${field.name}` : field.name;
}

export class Memory {
  private readonly values = new Map<string, string>();

  /** The same history with other parts. */
  switched(catalogue: Catalogue, point: Point, change: Partial<Parts>): Point {
    const [before, parts] = [partsOf(point), { ...partsOf(point), ...change }];
    for (const field of fieldsOf(catalogue, before)) {
      const value = point.get(field.name);
      if (value === null) this.values.delete(keyOf(field, before));
      else this.values.set(keyOf(field, before), value);
    }
    const changed = new URLSearchParams([...point].filter(([name]) => SWITCHES.includes(name)));
    if (parts.source === CONSISTENCY) changed.set("cr", "1");
    else if (parts.source !== POWER_LAW) changed.set("potential", parts.source);
    if (parts.scalar !== NO_SCALAR) changed.set("scalar", parts.scalar);
    for (const field of fieldsOf(catalogue, parts)) {
      const value =
        this.values.get(keyOf(field, parts)) ?? (field.fallback === null ? field.start : undefined);
      if (value !== undefined) changed.set(field.name, value);
    }
    return changed;
  }

  forget(): void {
    this.values.clear();
  }
}
