/** Every text in English. */

import acceptance from "./acceptance.en.json" with { type: "json" };
import advice from "./advice.en.json" with { type: "json" };
import assets from "./assets.en.json" with { type: "json" };
import availability from "./availability.en.json" with { type: "json" };
import coupling from "./coupling.en.json" with { type: "json" };
import day from "./day.en.json" with { type: "json" };
import demand from "./demand.en.json" with { type: "json" };
import dispatch from "./dispatch.en.json" with { type: "json" };
import drillEditor from "./drill-editor.en.json" with { type: "json" };
import common from "./en.json" with { type: "json" };
import energy from "./energy.en.json" with { type: "json" };
import operation from "./operation.en.json" with { type: "json" };
import planning from "./planning.en.json" with { type: "json" };
import replay from "./replay.en.json" with { type: "json" };
import shadow from "./shadow.en.json" with { type: "json" };
import sharing from "./sharing.en.json" with { type: "json" };
import status from "./status.en.json" with { type: "json" };
import training from "./training.en.json" with { type: "json" };
import upkeep from "./upkeep.en.json" with { type: "json" };
import view from "./view.en.json" with { type: "json" };
import whatIf from "./whatif.en.json" with { type: "json" };

export default {
  ...common,
  ...dispatch,
  ...day,
  ...coupling,
  ...advice,
  ...view,
  ...operation,
  ...energy,
  ...planning,
  ...demand,
  ...whatIf,
  ...drillEditor,
  ...replay,
  ...shadow,
  ...sharing,
  ...acceptance,
  ...upkeep,
  ...training,
  ...status,
  ...assets,
  ...availability,
};
