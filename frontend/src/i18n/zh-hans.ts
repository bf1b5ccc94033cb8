/** Every text in Simplified Chinese. */

import acceptance from "./acceptance.zh-hans.json" with { type: "json" };
import advice from "./advice.zh-hans.json" with { type: "json" };
import assets from "./assets.zh-hans.json" with { type: "json" };
import availability from "./availability.zh-hans.json" with { type: "json" };
import coupling from "./coupling.zh-hans.json" with { type: "json" };
import day from "./day.zh-hans.json" with { type: "json" };
import demand from "./demand.zh-hans.json" with { type: "json" };
import dispatch from "./dispatch.zh-hans.json" with { type: "json" };
import drillEditor from "./drill-editor.zh-hans.json" with { type: "json" };
import energy from "./energy.zh-hans.json" with { type: "json" };
import operation from "./operation.zh-hans.json" with { type: "json" };
import planning from "./planning.zh-hans.json" with { type: "json" };
import replay from "./replay.zh-hans.json" with { type: "json" };
import shadow from "./shadow.zh-hans.json" with { type: "json" };
import sharing from "./sharing.zh-hans.json" with { type: "json" };
import status from "./status.zh-hans.json" with { type: "json" };
import training from "./training.zh-hans.json" with { type: "json" };
import upkeep from "./upkeep.zh-hans.json" with { type: "json" };
import view from "./view.zh-hans.json" with { type: "json" };
import whatIf from "./whatif.zh-hans.json" with { type: "json" };
import common from "./zh-hans.json" with { type: "json" };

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
