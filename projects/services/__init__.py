"""Every use case once, with its permission and its transaction."""
