"""From an `Instance` to a smaller `Problem` with the same optimum. Start at `reduction`."""
