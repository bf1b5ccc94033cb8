import assert from "node:assert/strict";
import { test } from "node:test";
import type { Checked, Stored } from "../src/drill-editor/api.ts";
import { field, items, parsedOptions, type Table } from "../src/drill-editor/document.ts";
import { Draft } from "../src/drill-editor/draft.ts";
import { lineOf, placeWords } from "../src/drill-editor/places.ts";

/** Here a drill's text is its document as JSON. */
function checked(document: Table): Checked {
  return { text: JSON.stringify(document), document, problems: [] };
}

function desk() {
  const kept = new Map<string, string>();
  const shelf = {
    getItem: (name: string) => kept.get(name) ?? null,
    setItem: (name: string, value: string) => void kept.set(name, value),
    removeItem: (name: string) => void kept.delete(name),
  };
  const stored: Stored = { ...checked({ limit: 1 }), key: "own-1", shipped: false, version: 1 };
  const versions: number[] = [];
  const api = {
    check: async (text: string, document: Table | null) => checked(document ?? JSON.parse(text)),
    async change(_: string, version: number, text: string) {
      versions.push(version);
      return { ...stored, text, version: version + 1 };
    },
  };
  const open = (version = 1) => new Draft({ ...stored, version }, "ann", api, shelf);
  return { kept, versions, open };
}

test("an answer to an older edit does not undo a newer one", async () => {
  const draft = desk().open();
  field(draft.form, "limit").set(2);
  const settled = draft.settle();
  field(draft.form, "pass_mark").set(70);
  await settled;

  assert.equal(draft.text.value, '{"limit":2,"pass_mark":70}');
  draft.forget();
});

test("unsaved changes come back, and are saved against the version that they began from", async () => {
  const { kept, versions, open } = desk();
  const first = open();
  field(first.form, "limit").set(2);

  const second = open(5);
  await second.save();

  assert.deepEqual([second.text.value, versions], ['{"limit":2}', [1]]);
  assert.deepEqual([second.unsaved.value, kept.size], [false, 0]);
  first.forget();
});

test("the form leaves alone what it does not show, and drops what is emptied", () => {
  let drill: unknown = { step: [{ let: { a: "1" }, cue: "x", do: { kind: "k" } }], odd: 1 };
  const step = () => items(field({ value: drill, set: (value) => (drill = value) }, "step"))[0];
  field(step() ?? assert.fail(), "cue").set(undefined);
  items(field(step() ?? assert.fail(), "do"))[0]?.set(undefined);

  assert.deepEqual(drill, { step: [{ let: { a: "1" } }], odd: 1 });
  assert.deepEqual(parsedOptions("0 | $fire | ", "number"), [0, "$fire"]);
  assert.equal(parsedOptions("false", "truth"), false);
});

test("a problem is found in the text, and its place is put in words", () => {
  const text = 'title.en = "A"\nlimit = 0\n[[step]]\n[[step.expect]]\n[[step]]\n';
  const line = (place: string, cause = "") => lineOf(text, { place, cause });

  assert.deepEqual(
    [line("file", "limit: is needed"), line("step 2, expect 1"), line("line 4, column 2")],
    [1, 4, 3],
  );
  assert.equal(placeWords("response 2, act 1"), "Response 2 · Act 1");
});
