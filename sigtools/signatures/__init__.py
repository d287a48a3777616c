"""Everything that depends on structure alone."""
