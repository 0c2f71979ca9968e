"""Schedules by priority rules, in plain Python: an answer before numba has loaded."""
