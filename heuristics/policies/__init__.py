"""Policies for uncertain durations: how they are simulated, and the search for the best."""
