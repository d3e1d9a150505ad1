// Network models that claim no property, to show that no caller relies on a DC theorem.
import { curtailmentOf, shedAtBus } from "../../server/src/engine/evaluation/curtailment";
import { MODELS } from "../../server/src/engine/evaluation/models";
import type { System } from "../../server/src/engine/system/system";

const properties = () => ({
  supplyNeverHarms: false,
  lessLoadNeverHarms: false,
  piecewiseLinear: false,
  atLeastCopperPlate: false,
  activePowerOnly: false,
});

/** DC's answers, without its promises, prices or guidance. */
MODELS.opaque = {
  properties,
  cost: MODELS.dc.cost,
  async create(...setting) {
    const dc = await MODELS.dc.create(...setting);
    const curtailment = (down, conditions) =>
      curtailmentOf(setting[0].load.map((_, bus) => shedAtBus(dc.curtailment(down, conditions), bus)));
    return { curtailment, dispatch: (down) => dc.dispatch(down) };
  },
};

/**
 * Breaks every theorem. It sheds half the square root of what DC does, which is neither linear nor as much as the
 * shortfall. The last bus also sheds in a band of light load while the first unit runs, and whenever the second is out.
 */
MODELS.perverse = {
  properties,
  cost: MODELS.dc.cost,
  async create(network, ...setting) {
    const dc = await MODELS.dc.create(network, ...setting);
    const curtailment = (down, conditions = {}) => {
      const { load = network.load, level = 1 } = conditions as { load?: ArrayLike<number>; level?: number };
      const found = dc.curtailment(down, conditions);
      const shed = network.load.map((_, bus) => Math.min(shedAtBus(found, bus), Math.sqrt(shedAtBus(found, bus)) / 2));
      const last = shed.length - 1;
      const share = (load[last] * level) / network.load[last];
      const isOdd = (share > 0.3 && share < 0.6 && !down.includes(0)) || down.includes(1);
      if (isOdd) shed[last] = Math.max(shed[last], (load[last] * level) / 10);
      return curtailmentOf(shed);
    };
    return { curtailment, dispatch: (down) => dc.dispatch(down) };
  },
};

export const withModel = (system: System, model: "opaque" | "perverse"): System => ({
  ...system,
  network: { ...system.network, model },
});
