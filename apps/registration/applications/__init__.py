"""Applications to change the register, from lodging to decision."""
