"""512 local searches in the bits of a vector."""
