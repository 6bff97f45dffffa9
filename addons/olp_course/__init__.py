"""The course kit, with `olp assign`, `grade` and `marks`. Users import it as `olp.classroom`."""
