recompute_mildenhall <- function(seed) mildenhall_panel_rows(seed)
