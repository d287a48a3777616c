"""Structure and lifetimes together."""
