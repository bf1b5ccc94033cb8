/** State that stands in the page's address, so that a screen can be bookmarked as it is. */

import { type Signal, useSignal, useSignalEffect } from "@preact/signals";

/** Empty unless the address has it, with one of the `allowed` values if those are given. */
export function useParameter(name: string, allowed?: readonly string[]): Signal<string> {
  const given = new URLSearchParams(location.search).get(name) ?? "";
  const parameter = useSignal(!allowed || allowed.includes(given) ? given : "");
  useSignalEffect(() => {
    const address = new URL(location.href);
    if (parameter.value) address.searchParams.set(name, parameter.value);
    else address.searchParams.delete(name);
    history.replaceState(history.state, "", address);
  });
  return parameter;
}

export function useFlag(name: string): { value: boolean } {
  const parameter = useParameter(name, ["1"]);
  return {
    get value() {
      return parameter.value === "1";
    },
    set value(on) {
      parameter.value = on ? "1" : "";
    },
  };
}
