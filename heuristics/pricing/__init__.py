"""The search for heavy feasible sets, which prices the columns of the linear program over them."""
