/** A command in the log: backend/live/answers.py. */
export interface Entry {
  id: number;
  /** None when the calendar gave it. */
  user: string | null;
  role: string | null;
  time: string;
  kind: string;
  arguments: Record<string, unknown>;
  safety: boolean;
  confirmed_at: string | null;
  day: number | null;
  t: number | null;
  result: string;
  blocker: string | null;
  subject: string | null;
  train: string | null;
}
