/** On programs this small, HiGHS's heuristics, restarts and strong branching cost more than they save. */
export const PLAIN_BRANCHING = {
  mip_rel_gap: 0,
  mip_heuristic_effort: 0,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_allow_restart: false,
  mip_allow_cut_separation_at_nodes: false,
  mip_detect_symmetry: false,
  mip_pscost_minreliable: 0,
  mip_pool_soft_limit: 1,
};
