// How the installer's page shows the level and the counters.
import { byID, element, setText } from "./dom.js";

/** @import { Health } from "./harken.js" */

const METER_RANGE_DB = 80;
const CLIPPING_SHOWN_MS = 3000;

let clippedSamples = Infinity;
let clippedAt = -Infinity;

/** @param {number} dbfs @returns {string} */
const onMeter = (dbfs) => `${100 * Math.min(1, Math.max(0, 1 + dbfs / METER_RANGE_DB))}%`;

/** @param {number} dbfs @returns {string} */
const inDecibels = (dbfs) => `${String(Math.round(dbfs)).replace("-", "−")} dBFS`;

/** @param {Health | undefined} health @returns {void} */
export function showLevel(health) {
  const { level_dbfs: level, noise_floor_dbfs: floor, clipped_samples: clipped = Infinity } = health?.source_up ? health : {};
  if (clipped > clippedSamples && clipped < Infinity) clippedAt = performance.now();
  clippedSamples = clipped;
  const clipping = performance.now() - clippedAt < CLIPPING_SHOWN_MS;
  byID("level-bar").style.width = onMeter(level ?? -Infinity);
  byID("level-bar").className = clipping ? "bad" : "good";
  byID("floor-mark").hidden = floor === undefined;
  byID("floor-mark").style.left = onMeter(floor ?? -Infinity);
  const parts = [level === undefined ? (health?.source_up ? "No level is reported for this source" : "No sound") : `Level ${inDecibels(level)}`];
  if (floor !== undefined) parts.push(`noise floor ${inDecibels(floor)}`);
  if (clipping) parts.push("clipping: lower the gain");
  setText("level", parts.join(" · "));
}

/** @param {Health} health @returns {void} */
export function showHealth(health) {
  const { frame_us: times, link, dropped } = health;
  const full = health.capacities.filter((store) => store.overflows > 0);
  /** @type {(name: string, count: number, unit?: string) => [string, string, boolean]} */
  const faults = (name, count, unit = "") => [name, count + unit, count > 0];
  /** @type {[name: string, value: string, troubled?: boolean][]} */
  const rows = [
    ["Audio heard", `${Math.round(health.frames / 100).toLocaleString()} s`],
    ["Frame, median / p99", `${times.median} / ${times.p99} µs`, times.p99 > times.deadline],
    faults("Missed deadlines", health.misses),
    ["Audio waiting", `${health.backlog_ms} ms`],
    faults("Audio dropped", health.dropped_audio_ms, " ms"),
    faults("Source faults, overruns", health.source_faults + health.overruns),
    faults("Results dropped", dropped.results ?? 0),
    ["Stores that filled", full.map((store) => store.name.replaceAll("_", " ")).join(", ") || "none", full.length > 0],
    ["Search budget", String(health.budget)],
    ["Clients", String(health.clients)],
  ];
  if (health.clipped_samples !== undefined) rows.splice(1, 0, faults("Clipped samples", health.clipped_samples));
  if (health.echo) {
    const { state, reference_up: up, reduction_db: reduction, delay_ms: delay } = health.echo;
    rows.push(["Echo", !up ? "reference lost" : state === "cancelling" ? `${reduction} dB down, after ${delay} ms` : state, !up]);
  }
  if (link.frames || link.errors) rows.push(faults("Bad frames on the link", (link.errors ?? 0) + (link.lost ?? 0)));
  byID("health").replaceChildren(...rows.flatMap(([name, value, troubled]) => [element("dt", "", name), element("dd", troubled ? "warn" : "", value)]));
}
