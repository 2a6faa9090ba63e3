import { lookAheadTask } from "../engine/search/look-ahead";
import { serve } from "../engine/search/pool";
import { annealTask, recutTask, refillTask, retimeTask, startTask } from "../engine/search/tasks";
import { branchTask } from "../mine/adaptive/schedules";
import { knownLayoutsTask, layoutsTask, panelsTask, wallsTask } from "../mine/pushbacks/design-tasks";
import { routingTask } from "../mine/reacting/fit-cut-offs";
import { withRules } from "../mine/rules";

export const tasks = {
  startTask,
  recutTask,
  layoutsTask,
  knownLayoutsTask,
  wallsTask,
  panelsTask,
  retimeTask,
  refillTask,
  annealTask,
  lookAheadTask,
  branchTask,
  routingTask,
};

export default serve(tasks, withRules);
