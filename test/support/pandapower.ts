/** The text that pandapower's `to_json` writes. Each table is a list of rows, whose `index` counts up by default. */
export function pandapowerText(tables: Record<string, object[]>, settings: object = { f_hz: 50 }): string {
  const frame = (rows: object[]) => {
    const columns = [...new Set(rows.flatMap(Object.keys))].filter((column) => column !== "index");
    const index = rows.map((row, i) => row["index"] ?? i);
    const data = rows.map((row) => columns.map((column) => row[column] ?? null));
    const _object = JSON.stringify({ columns, index, data });
    return { _module: "pandas.core.frame", _class: "DataFrame", _object, orient: "split" };
  };
  const frames = Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, frame(rows)]));
  const net = { _module: "pandapower.auxiliary", _class: "pandapowerNet", _object: { ...frames, ...settings } };
  return JSON.stringify(net, null, 2);
}

export const LINE = {
  from_bus: 1,
  to_bus: 2,
  length_km: 2,
  r_ohm_per_km: 0.1,
  x_ohm_per_km: 0.4,
  c_nf_per_km: 250,
  max_i_ka: 0.5,
};

export const TRANSFORMER = {
  hv_bus: 0,
  lv_bus: 1,
  sn_mva: 25,
  vn_hv_kv: 110,
  vn_lv_kv: 20,
  vk_percent: 13,
  vkr_percent: 5,
  tap_side: "hv",
  tap_neutral: 0,
  tap_pos: 0,
  tap_step_percent: 2.5,
  tap_changer_type: "Ratio",
};

export const THREE_WINDINGS = {
  hv_bus: 0,
  mv_bus: 1,
  lv_bus: 2,
  sn_hv_mva: 100,
  sn_mv_mva: 50,
  sn_lv_mva: 20,
  vn_hv_kv: 110,
  vn_mv_kv: 21,
  vn_lv_kv: 20,
  vk_hv_percent: 10,
  vk_mv_percent: 4,
  vk_lv_percent: 6,
  vkr_hv_percent: 0,
  vkr_mv_percent: 0,
  vkr_lv_percent: 0,
  shift_lv_degree: 150,
};

/** A grid at 110 kV feeds a town through a transformer and a line. */
export const FEEDER = {
  bus: [{ vn_kv: 110 }, { vn_kv: 20 }, { vn_kv: 20, name: "Town" }],
  ext_grid: [{ bus: 0, max_p_mw: 40 }],
  load: [{ bus: 2, p_mw: 10, q_mvar: 4, scaling: 0.5 }],
  line: [LINE],
  trafo: [TRANSFORMER],
};
