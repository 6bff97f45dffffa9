"""A user's own files, with `olp run`. Users import it as `olp.tables`."""
