import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Desk } from "../shared/desk.ts";

export const DeskContext = createContext<Desk | null>(null);

/** The page's desk, for a part that any view may show. */
export function useDesk(): Desk {
  const desk = useContext(DeskContext);
  if (!desk) throw new Error("The view was not started by mount()");
  return desk;
}
