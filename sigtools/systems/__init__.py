"""What a system is, and the ways to state one."""
