"""Lifetimes of components: marginals and dependence."""
