// The one entry. It waits until Dash has drawn the page, and then starts each part.
import { startActs } from "./page/acts.js";
import { startAdding } from "./page/adding.js";
import { startAnswers } from "./page/answers.js";
import { startComponents } from "./page/components.js";
import { startControls } from "./page/controls.js";
import { byId, toast, trouble, whenPresent } from "./page/dom.js";
import { startEditor } from "./page/editor.js";
import { startEnlarging } from "./page/enlarging.js";
import { startExports } from "./page/exports.js";
import { startFiles } from "./page/files.js";
import { startGraph } from "./page/graph.js";
import { startGrids } from "./page/grids.js";
import { startKeys } from "./page/keys.js";
import { startLessons } from "./page/lessons.js";
import { startLook } from "./page/look.js";
import { restoreOptions, startOptions } from "./page/options.js";
import { startOutage } from "./page/outage.js";
import { startPainting } from "./page/painting.js";
import { startPlan } from "./page/plan.js";
import { startPlots } from "./page/plots.js";
import { startPopover } from "./page/popover.js";
import { startRecent } from "./page/recent.js";
import { startSaving } from "./page/saving.js";
import { openFirstScenario, startScenario } from "./page/scenario.js";
import { fetchSetup } from "./page/server.js";
import { startSharing } from "./page/sharing.js";
import { startSlots } from "./page/slots.js";
import { state } from "./page/state.js";
import { startTouch } from "./page/touch.js";

byId("not-loaded").remove();
addEventListener("error", ({ error }) => {
  if (error instanceof TypeError)
    trouble("script", `Part of the page failed (${error.message}). Use Save, then reload or try a newer browser.`);
});
[state.setup] = await Promise.all([fetchSetup(), whenPresent("tool-undo")]);
// Listeners are called in this order, so the slots know of a change before anything is drawn from it.
for (const start of [
  startActs,
  startComponents,
  startOptions,
  startScenario,
  startSlots,
  startControls,
  startGraph,
  startPainting,
  startEditor,
  startAdding,
  startKeys,
  startGrids,
  startPlan,
  startPlots,
  startFiles,
  startExports,
  startPopover,
  startEnlarging,
  startRecent,
  startSaving,
  startSharing,
  startLessons,
  startAnswers,
  startTouch,
  startLook,
  startOutage,
])
  start();
restoreOptions();
openFirstScenario();
byId("app").classList.add("started");
if (state.setup.notice) toast(state.setup.notice, true);
