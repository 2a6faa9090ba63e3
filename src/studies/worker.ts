import { serve } from "../search/pool";
import { tasks } from "../search/tasks";

export default serve(tasks);
