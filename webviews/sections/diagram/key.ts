// The legend under the diagram, which changes with what is shown.
import { select } from "d3";
import { KNOT } from "../../../server/src/model/cyclone";
import type { Frame } from "../../shared/frame";
import { addLegend, addRamp, type LegendEntry } from "../../shared/legend";
import { seriesColour, tint } from "../../shared/theme";
import { riskColour } from "../shading";
import { BAND_KNOTS, BAND_OPACITY } from "./cyclone";
import { branchColour } from "./painter";
import type { Scene } from "./scene";

function bandEntry(knots: number, band: number): LegendEntry {
  const colour = tint(1 - (1 - BAND_OPACITY) ** (band + 1), seriesColour(3));
  return { label: `${Math.round(knots * KNOT)} m/s (${knots} kt)`, colour };
}

export function drawKey(frame: Frame, { graph, frame: shown, shades, field }: Scene): void {
  const { svg, width, height, margin } = frame;
  select(svg).selectChildren("g:not(:first-child)").remove();
  select(svg).attr("viewBox", `0 0 ${width} ${height + margin.bottom}`);
  const key = { ...frame, width: width - 24, margin: { ...margin, left: 20 } };

  const entries: LegendEntry[] = [{ label: "□ bus with generation" }, { label: "○ other bus" }];
  if (graph.buses.some(({ storage }) => storage)) entries.unshift({ label: "◇ bus with storage" });
  // A saved picture has no slider to say what it shows.
  if (shown.label) addLegend(key, [{ label: shown.label }]);
  if (shown.state) entries.push({ label: "out", colour: "var(--bad)", dash: "5 4" });
  if (shown.state && Object.keys(shown.state.flows).length > 0) {
    entries.push({ label: "at its rating", colour: "var(--doubt)", dash: "none" }, { label: "▸ flow (MW)" });
  }
  if (shown.regions) entries.push({ label: "region × failure-rate multiplier", colour: tint(0.4, seriesColour(3)) });
  if (field) entries.push({ label: "track", colour: "var(--text)", dash: "6 4" });
  addLegend(key, entries);
  if (field) addLegend(key, [{ label: "Sustained wind from" }, ...BAND_KNOTS.map(bandEntry)]);
  if (shown.buses && !shades.buses.isBlank)
    addRamp(key, { ...shown.buses, label: `Buses: ${shown.buses.label}` }, shades.buses.scale, riskColour);
  if (!shown.branches || shades.branches.isBlank) return;
  addRamp(key, { ...shown.branches, label: `Branches: ${shown.branches.label}` }, shades.branches.scale, branchColour);
}
