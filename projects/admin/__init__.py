from . import budgets, instruments, projects, sheets

__all__ = ["budgets", "instruments", "projects", "sheets"]
