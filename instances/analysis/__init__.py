"""What can be told of a project or a schedule: its size, its slack, its overloads, its rules."""
