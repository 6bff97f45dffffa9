"""Running a student's notebook under limits, and testing its answers."""
