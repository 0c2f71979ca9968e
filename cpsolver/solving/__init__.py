"""`solve`, and what stands around a method: warm start, faults and interrupts."""
