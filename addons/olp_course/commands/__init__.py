"""The commands `olp assign`, `olp grade` and `olp marks`."""
