import { lookAheadTask } from "../engine/search/look-ahead";
import { serve } from "../engine/search/pool";
import { annealTask, recutTask, refillTask, retimeTask, startTask } from "../engine/search/tasks";
import { branchTask } from "../mine/adaptive/schedules";
import { withRules } from "../mine/rules";
import { designTask } from "../mine/start";

export const tasks = {
  startTask,
  recutTask,
  designTask,
  retimeTask,
  refillTask,
  annealTask,
  lookAheadTask,
  branchTask,
};

export default serve(tasks, withRules);
