/** Runs before each test file. Files share a process and the loaded build, so this undoes what the last one left. */
import { vi } from "vitest";
import { useThisThread } from "./this-thread.mjs";

useThisThread(false);
vi.restoreAllMocks();
vi.useRealTimers();
// Support modules load anew, because some make a folder and register its removal as they load. The build stays.
vi.resetModules();
