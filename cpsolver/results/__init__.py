"""A result: its JSON, its words, and checking, restoring and saving it."""
