"""Step 2: what a handout calls while a student works on it."""
