import { branchTask } from "../branching/adaptive/schedules";
import { lookAheadTask } from "../branching/look-ahead";
import { serve } from "../search/pool";
import { annealTask, designTask, recutTask, retimeTask, startTask } from "../search/tasks";

export const tasks = { startTask, recutTask, designTask, retimeTask, annealTask, lookAheadTask, branchTask };

export default serve(tasks);
