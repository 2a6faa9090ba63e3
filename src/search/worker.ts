import { serve } from "./pool";
import { tasks } from "./tasks";

export default serve(tasks);
