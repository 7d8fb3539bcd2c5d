from . import accounts, budgets, instruments, projects, sheets

__all__ = ["accounts", "budgets", "instruments", "projects", "sheets"]
