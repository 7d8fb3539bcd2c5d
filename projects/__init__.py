"""The Django app: storage, services, pages, API, admin and commands."""
