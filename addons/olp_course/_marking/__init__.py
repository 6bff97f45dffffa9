"""Step 5, `olp marks`: the written answers, the grade book and the feedback."""
