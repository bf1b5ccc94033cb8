/** The desk's sounds. Muting one window mutes all of this browser's. */

import { signal } from "@preact/signals";

const MUTED = "beamtwin.muted";
const NOTE_S = 0.16;
const VOLUME = 0.12;
/** The pitches, in Hz. The graver the alarm, the more notes. */
const TUNES = {
  level1: [988, 740, 988, 740],
  level2: [659, 523],
  level3: [523],
  overspeed: [1319, 1319],
};

export const muted = signal(localStorage.getItem(MUTED) !== null);
/** A sound was due, but the browser plays none until the user has touched the page. */
export const blocked = signal(false);
let audio: AudioContext | undefined;

addEventListener("storage", () => {
  muted.value = localStorage.getItem(MUTED) !== null;
});
for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, () => audio?.resume());

export function mute(wanted: boolean): void {
  if (wanted) localStorage.setItem(MUTED, "");
  else localStorage.removeItem(MUTED);
  muted.value = wanted;
}

export function play(tune: keyof typeof TUNES): void {
  if (muted.peek()) return;
  audio ??= new AudioContext();
  const context = audio;
  const begin = () => {
    blocked.value = false;
    for (const [i, frequency] of TUNES[tune].entries()) {
      const start = context.currentTime + i * NOTE_S;
      const tone = new OscillatorNode(context, { type: "triangle", frequency });
      const envelope = new GainNode(context, { gain: 0 });
      envelope.gain.setTargetAtTime(VOLUME, start, 0.005);
      envelope.gain.setTargetAtTime(0, start + NOTE_S / 2, 0.02);
      tone.connect(envelope).connect(context.destination);
      tone.start(start);
      tone.stop(start + NOTE_S);
    }
  };
  if (context.state === "running") begin();
  else {
    blocked.value = true;
    context.onstatechange = begin; // only the latest sound waits
  }
}
