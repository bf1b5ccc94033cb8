/** The register as a tree: each asset's state, and the rows that a filter leaves. */

import type { Asset, Condition, Health } from "./api.ts";

export interface Filter {
  search: string;
  subsystem: string;
  /** The id of a group. */
  place: string;
  /** A `Health`, of the asset itself. */
  state: string;
}

export interface TreeRow {
  asset: Asset;
  depth: number;
  /** Null for one that holds nothing to show. */
  open: boolean | null;
}

export class Register {
  readonly all: Asset[];
  readonly byId: Map<string, Asset>;
  private readonly held = new Map<string | null, Asset[]>();

  constructor(all: Asset[]) {
    this.all = all;
    this.byId = new Map(all.map((asset) => [asset.id, asset]));
    for (const asset of all) {
      this.held.set(asset.id, []);
      this.held.get(asset.parent)?.push(asset) ?? this.held.set(asset.parent, [asset]);
    }
  }

  children(id: string | null): Asset[] {
    return this.held.get(id) ?? [];
  }

  /** From the asset's group down to itself. */
  chain(id: string | null): Asset[] {
    const asset = this.byId.get(id ?? "");
    return asset ? [...this.chain(asset.parent), asset] : [];
  }

  /** Those that are not sound. A holder is as bad as the worst in it. */
  states(condition: Condition): Map<string, Health> {
    const states = new Map<string, Health>();
    for (const [id, state] of ownStates(condition)) {
      for (const asset of this.chain(id)) {
        if (states.get(asset.id) !== "failed") states.set(asset.id, state);
      }
    }
    return states;
  }

  /** `words` gives all that a search may find of an asset. Null if the filter is empty. */
  matching(filter: Filter, condition: Condition, words: (asset: Asset) => string): Asset[] | null {
    const { subsystem, place, state } = filter;
    const terms = filter.search.normalize("NFKC").toLowerCase().split(/\s+/).filter(Boolean);
    if (!(terms.length || subsystem || place || state)) return null;
    const own = ownStates(condition);
    return this.all.filter(
      (asset) =>
        (!subsystem || asset.subsystem === subsystem) &&
        (!place || this.chain(asset.id)[0]?.id === place) &&
        (!state || (asset.subsystem && (own.get(asset.id) ?? "sound") === state)) &&
        terms.every((term) => words(asset).toLowerCase().includes(term)),
    );
  }

  /** Matches are shown under their holders. `isOpen` is asked of each that holds something shown. */
  rows(matches: Asset[] | null, isOpen: (id: string) => boolean): TreeRow[] {
    const shown = matches && new Set(matches.flatMap(({ id }) => this.chain(id)));
    const within = (id: string | null) => this.children(id).filter((a) => !shown || shown.has(a));
    const below = (id: string | null, depth: number): TreeRow[] =>
      within(id).flatMap((asset) => {
        const open = within(asset.id).length ? isOpen(asset.id) : null;
        return [{ asset, depth, open }, ...(open ? below(asset.id, depth + 1) : [])];
      });
    return below(null, 0);
  }
}

/** Of the assets that have failed or warn themselves; the failed ones first. */
export function ownStates({ failed, warnings }: Condition): Map<string, Health> {
  const states = new Map<string, Health>(failed.map((id) => [id, "failed"]));
  for (const { asset } of warnings) if (!states.has(asset)) states.set(asset, "warning");
  return states;
}
