// The interface between a page and whatever makes its sound.

/**
 * How a page's sounds are played.
 * @typedef {object} Playback
 * @property {"keep" | "restart"} switching
 * @property {number} fade_ms
 * @property {boolean} loop
 * @property {boolean} waveform
 * @property {"optional" | "start" | "whole" | "in_order"} listen
 */

/**
 * A page's sounds, ready to be played. Times are in seconds.
 * @typedef {object} Deck
 * @property {() => void} [open] Comes before anything else, once the page before is closed.
 * @property {(slot: string) => number} play Starts a sound, or switches to it. Returns the position it starts at.
 * @property {() => void} stop
 * @property {(from: number, to: number) => void} setRegion Limits playback to a part of the sounds.
 * @property {() => number} position
 * @property {(slot: string) => number} duration
 * @property {(slot: string, count: number) => number[]} peaks The largest magnitude in each of count stretches.
 * @property {() => void} onended Called when a sound plays to its end.
 * @property {(available: boolean, unplayed: string[]) => void} onavailable Called when sound fails, with the sounds that never started, and when it is back.
 * @property {() => void} close Stops, and lets go of the audio.
 */

/**
 * @typedef {object} Player
 * @property {(url: string, slots: string[], playback: Playback) => Promise<Deck>} load Takes the address of the page.
 * @property {boolean} loadsAhead Whether the next page may be loaded while one plays.
 * @property {(db: number) => void} setVolume
 * @property {() => void} wake Call on a click or a key, since browsers start audio only then.
 * @property {() => {sample_rate: number, device_rate: number}} rates
 */

/** Sounds that arrived but cannot be played, so that trying again would not help. */
export class UnplayableError extends Error {}
