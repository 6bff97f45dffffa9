"""Step 4, `olp grade`: running a notebook under limits, and testing its answers."""
