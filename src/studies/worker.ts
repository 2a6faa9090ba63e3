import { branchTask } from "../branching/adaptive/schedules";
import { lookAheadTask } from "../branching/look-ahead";
import { serve } from "../search/pool";
import { annealTask, designTask, retimeTask, startTask } from "../search/tasks";

export const tasks = { startTask, designTask, retimeTask, annealTask, lookAheadTask, branchTask };

export default serve(tasks);
