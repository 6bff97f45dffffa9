"""Marking: whose work is whose, the written answers, the grade book and the feedback."""
